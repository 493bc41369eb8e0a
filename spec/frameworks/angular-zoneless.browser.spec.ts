import { provideZonelessChangeDetection } from '@angular/core';
import { testHelpers } from './angular-scenarios';

testHelpers(provideZonelessChangeDetection);
