import 'zone.js';
import './suite.js';
