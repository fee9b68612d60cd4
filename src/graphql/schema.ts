import '../accounts/schema.ts';
import '../changes/schema.ts';
import '../files/schema.ts';
import '../markers/transfer-schema.ts';
import '../markers/schema.ts';
import '../overlays/schema.ts';
import '../tags/schema.ts';
import '../admin/schema.ts';
import '../chat/schema.ts';
import '../exports/schema.ts';
import '../positions/schema.ts';
import '../tiles/schema.ts';
import '../uploads/schema.ts';
import { builder } from './builder.ts';
import './features.ts';
import './scalars.ts';

export const schema = builder.toSchema();
