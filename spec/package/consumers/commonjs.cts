import { Scope } from 'belfry';
import type { Scope as EsmScope } from 'belfry' with { 'resolution-mode': 'import' };

export const scope: EsmScope = new Scope();
