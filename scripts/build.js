import { buildProduct } from "./product.js";
import { main } from "./run.js";

await main(() => buildProduct(process.argv.includes("--installed")));
