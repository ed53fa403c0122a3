// Loaded before a program, this kills it at its KILL_AT-th write to a file. Half of a text is written first.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

let writes = 0;
let isInsideWrite = false;

for (const name of ['appendFileSync', 'writeFileSync', 'renameSync']) {
  const write = fs[name];
  fs[name] = (path, data, options) => {
    // Node builds one of these on another.
    if (isInsideWrite) return write(path, data, options);
    isInsideWrite = true;
    if (++writes === Number(process.env.KILL_AT)) {
      if (name !== 'renameSync') write(path, data.slice(0, data.length / 2));
      process.kill(process.pid, 'SIGKILL');
    }
    write(path, data, options);
    isInsideWrite = false;
  };
}
syncBuiltinESMExports();
