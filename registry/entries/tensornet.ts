import "../catalog.js";
