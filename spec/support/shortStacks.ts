// Jest keeps 100 frames of every stack and looks each up in a source map, which took most of the time of the specs that
// make errors by the thousand. This is Node's own limit.
Error.stackTraceLimit = 10;
