// The backend as a process of its own, so that it can be killed. It sends its port once it listens.
import { backend, listen } from './backend.mts';

process.on('disconnect', () => process.exit());
const { port } = await listen(backend(), Number(process.argv[2]));
process.send!(port);
