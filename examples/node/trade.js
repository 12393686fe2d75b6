// Buys 100 shares at the national best offer, over the Trade stream.
//
//   nmsim serve --simulate            # in another terminal
//   nmsim protos protos && npm install
//   node trade.js [HOST:PORT]         # NMSIM_TOKEN is sent, if it is set
import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";

const definition = loader.loadSync(["nmsim/v1/trading.proto", "nmsim/v1/market_data.proto"], {
  includeDirs: [fileURLToPath(new URL("protos", import.meta.url))],
  enums: String,
  longs: Number,
  defaults: true,
});
const { TradingService, MarketDataService } = grpc.loadPackageDefinition(definition).nmsim.v1;

const address = process.argv[2] ?? "127.0.0.1:50051";
const connect = (Service) =>
  new Service(address, grpc.credentials.createInsecure(), { "grpc.enable_http_proxy": 0 });
const [trading, marketData] = [TradingService, MarketDataService].map(connect);

const metadata = new grpc.Metadata();
metadata.set("nmsim-team", "node");
if (process.env.NMSIM_TOKEN) metadata.set("authorization", `Bearer ${process.env.NMSIM_TOKEN}`);
const call = (service, method) => promisify(service[method].bind(service))({}, metadata);

async function bestOffer(symbol) {
  const stream = marketData.streamMarketData({ symbols: [symbol] }, metadata);
  for await (const { updates } of stream) {
    for (const update of updates) {
      // Prices are decimal strings, and empty where there is none.
      const ask = (update.snapshot ?? update).nbbo?.ask;
      if (ask) {
        stream.on("error", () => {}).cancel();
        return ask;
      }
    }
  }
}

async function buy(symbol, price) {
  const id = randomUUID();
  const instructions = { tif: "TIME_IN_FORCE_IOC" };
  const order = { id, venue: "ROUTER", symbol, side: "SIDE_BUY", qty: 100, price, instructions };
  const stream = trading.trade(metadata);
  stream.write({ batch: { requestId: id, commands: [{ order }] } });
  for await (const { reports, acknowledgements } of stream) {
    for (const { code, message } of acknowledgements) {
      if (code) throw new Error(`${grpc.status[code]}: ${message}`);
    }
    for (const report of reports.filter((each) => each.order === id)) {
      const { number, event, lastQty, lastPrice, lastVenue, reason } = report;
      console.log(number, event, lastQty ? `${lastQty} at ${lastPrice} on ${lastVenue}` : reason);
      if (report.status !== "STATUS_OPEN") stream.end();
    }
  }
}

try {
  const symbol = (await call(marketData, "listSymbols")).symbols[0].name;
  console.log(`waiting for an offer in ${symbol}`);
  await buy(symbol, await bestOffer(symbol));
  for (const held of (await call(trading, "listPositions")).positions) {
    console.log(`position in ${held.symbol}: ${held.position}, fees $${held.fees}`);
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  trading.close();
  marketData.close();
}
