// Logs on to the port given, buys 100 ABC on BZX, prints each report, and logs out.
require("reflect-metadata");
const { AsciiSession, EmptyLogFactory, SessionLauncher } = require("jspurefix");

class Buyer extends AsciiSession {
  onReady() {
    this.send("D", {
      ClOrdID: "js", HandlInst: "1", Symbol: "ABC", Side: "1", TransactTime: new Date(),
      OrderQty: 100, OrdType: "2", Price: 10.05,
    });
  }
  onApplicationMsg(type, view) {
    console.log(type, view.getString(39), view.getString(14));
    if (view.getString(39) === "2") this.done();
  }
  onLogon() { return true; }
  onStopped() {}
  onDecoded() {}
  onEncoded() {}
}

class Launcher extends SessionLauncher {
  makeFactory() { return { makeSession: (config) => new Buyer(config) }; }
}

const tcp = { host: "127.0.0.1", port: Number(process.argv[2]) };
new Launcher({
  application: { type: "initiator", name: "buyer", protocol: "ascii", dictionary: "qf42", tcp },
  BeginString: "FIX.4.2", SenderCompId: "node", TargetCompID: "BATS",
  EncryptMethod: 0, HeartBtInt: 30, ResetSeqNumFlag: true,
}, null, new EmptyLogFactory()).run().then(() => process.exit(0));
