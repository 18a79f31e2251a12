import { testAgreementAt } from "./agreement.js";

testAgreementAt("avx2");
