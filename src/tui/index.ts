// The screen, which shows the debugger's state and sends it commands.
export { pick, showDebugger } from "./show.js";
