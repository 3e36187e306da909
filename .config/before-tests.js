// Tests import the source, but a worker thread needs a bundle.
import { bundleLibrary } from "./bundling.js";

export async function setup() {
  await bundleLibrary(".bundle");
}
