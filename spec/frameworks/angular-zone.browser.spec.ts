import 'zone.js';
import { provideZoneChangeDetection } from '@angular/core';
import { testHelpers } from './angular-scenarios';

testHelpers(provideZoneChangeDetection);
