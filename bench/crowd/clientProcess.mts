// One of the crowd. It says that it is ready, is sent its order, and answers with its report.
import { once } from 'node:events';
import { withSteady } from '../gauntlet/contenders.ts';
import { reportOn, type Order } from './report.mts';

process.on('disconnect', () => process.exit());
process.send!('ready');
const [order] = (await once(process, 'message')) as [Order];
process.send!(await reportOn(order, withSteady));
