import { link } from "../shell/location.js";
import { Empty } from "./states.js";

export const NoRoutes = () => (
  <div class="card">
    <Empty title="No routes here">
      This Weir has no route that you can see. Each <code>weir run</code> serves a console with its own. You
      can still <a href={link(["contracts"])}>browse the contracts</a> and{" "}
      <a href={link(["pipelines"])}>the pipelines</a>.
    </Empty>
  </div>
);
