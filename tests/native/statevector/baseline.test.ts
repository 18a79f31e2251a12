import { testAgreementAt } from "./agreement.js";

testAgreementAt("baseline");
