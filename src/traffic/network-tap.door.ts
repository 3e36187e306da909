// The taps that listen. They load apart, so that a tap on stdio starts without HTTP and protobuf.
export { httpTap } from "./tap/http.js";
export { listen, tcpTap } from "./tap/listening.js";
export { otlpTap } from "./tap/otlp.js";
