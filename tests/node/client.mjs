// A controller that knows only protos/. It decides one request, releases it twice, and prints the answers as JSON.
// Usage: node client.mjs HOST:PORT SOURCE TARGET BANDWIDTH
//    or: node client.mjs HOST:PORT REQUEST_TYPE
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";

const [address, ...words] = process.argv.slice(2);
const request = words.length === 1 ? { requestType: words[0] } : { source: words[0], target: words[1], bandwidth: words[2] };
const protos = loader.loadSync("admission/v1/admission.proto", {
  includeDirs: [fileURLToPath(new URL("../../protos", import.meta.url))],
  defaults: true,
  enums: String,
  longs: Number,
});
const { AdmissionService } = grpc.loadPackageDefinition(protos).admission.v1;
const client = new AdmissionService(address, grpc.credentials.createInsecure(), { "grpc.enable_http_proxy": 0 });
const call = (method, message) => promisify(client[method].bind(client))(message, { deadline: Date.now() + 60_000 });

const decision = await call("decide", { ...request, ttl: { seconds: 30 } });
const first = await call("release", { leaseId: decision.leaseId });
const second = await call("release", { leaseId: decision.leaseId });
console.log(JSON.stringify({ decision, first, second }));
client.close();
