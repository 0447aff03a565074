import type { RefObject } from "preact";
import { useState } from "preact/hooks";
import type { Point } from "./gutters.js";

/** Follows a pointer from a handle, and says on which element with `data-node` it was let go. */
export function useDrag(canvas: RefObject<HTMLElement | null>, dropped: (node: string) => void) {
  const [at, setAt] = useState<Point>();
  const holderOf = (event: PointerEvent) => event.currentTarget as Element;
  const events = {
    onPointerDown(event: PointerEvent) {
      event.preventDefault();
      holderOf(event).setPointerCapture(event.pointerId);
    },
    onPointerMove(event: PointerEvent) {
      const box = canvas.current?.getBoundingClientRect();
      if (box && holderOf(event).hasPointerCapture(event.pointerId))
        setAt([event.clientX - box.left, event.clientY - box.top]);
    },
    onPointerUp(event: PointerEvent) {
      if (!holderOf(event).hasPointerCapture(event.pointerId)) return;
      const under = document.elementFromPoint(event.clientX, event.clientY);
      const node = under?.closest<HTMLElement>("[data-node]")?.dataset.node;
      if (node !== undefined) dropped(node);
    },
    onLostPointerCapture: () => setAt(undefined),
  };
  return { at, events };
}
