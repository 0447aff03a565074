import "./styles/base.css";
import "./styles/parts.css";
import { render } from "preact";
import { App } from "./shell/app.js";
import { applyTheme, chosenTheme } from "./shell/theme.js";

applyTheme(chosenTheme());
render(<App />, document.getElementById("console") as HTMLElement);
