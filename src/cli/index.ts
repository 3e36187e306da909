// The command line: flags, files and exit codes.
import "./main.js";
