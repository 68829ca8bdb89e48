// Times a broker on loopback under the traffic of `hrvstream load`, with no service behind it.
// A stand-in answers each message that would complete a window at once, with two results of the usual size.
//
//     node bench/broker/alone.mjs PORT [STREAMS] [SECONDS]

import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

const [port, streams = 10_000, seconds = 60] = process.argv.slice(2).map(Number);
const CONNECT = 0x10;
const CONNACK = 0x20;
const PUBLISH_AT_LEAST_ONCE = 0x32;
const RETAIN = 1;
const PUBACK = 0x40;
const SUBSCRIBE = 0x82;
const LANES = 4;
const BEATS_BYTES = 45;
const RESULT_BYTES = 1800;
const CADENCE_MS = 10_000;

// The cleaner and the spline hold a window back by this many beats, which gathers the results into bursts.
const LOOK_AHEAD_BEATS = 18;

const uint16 = (value) => Buffer.from([value >> 8, value & 255]);
const text = (value) => Buffer.concat([uint16(value.length), Buffer.from(value)]);

function packet(type, ...parts) {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const header = length < 128 ? [type, length] : [type, (length & 127) | 128, length >> 7];
  return Buffer.concat([Buffer.from(header), ...parts]);
}

/** An MQTT 5 client without properties, so that it costs little of the cores that it shares with the broker. */
class Client {
  #socket = connect({ port, host: "127.0.0.1", noDelay: true });
  #unread = Buffer.alloc(0);
  #lastId = 0;
  #onConnected;
  #onMessage;

  static async open(name) {
    const client = new Client();
    const receiveMaximum = Buffer.from([3, 0x21, ...uint16(30_000)]);
    client.#socket.on("data", (bytes) => client.#read(bytes));
    client.#socket.write(packet(CONNECT, text("MQTT"), Buffer.from([5, 2, 0, 0]), receiveMaximum, text(name)));
    await new Promise((resolve) => {
      client.#onConnected = resolve;
    });
    return client;
  }

  subscribe(filter, onMessage) {
    const withoutRetained = 0x20;
    this.#onMessage = onMessage;
    this.#socket.write(packet(SUBSCRIBE, uint16(1), Buffer.from([0]), text(filter), Buffer.from([withoutRetained | 1])));
  }

  publish(topic, payload, flags = 0) {
    this.#lastId = (this.#lastId % 65_535) + 1;
    this.#send(packet(PUBLISH_AT_LEAST_ONCE | flags, text(topic), uint16(this.#lastId), Buffer.from([0]), payload));
  }

  // What is sent in one turn of the event loop goes out in one write.
  #send(bytes) {
    if (!this.#socket.writableCorked) {
      this.#socket.cork();
      process.nextTick(() => this.#socket.uncork());
    }

    this.#socket.write(bytes);
  }

  #read(bytes) {
    let rest = this.#unread.length > 0 ? Buffer.concat([this.#unread, bytes]) : bytes;
    while (rest.length >= 3) {
      const isLong = rest[1] >= 128;
      const start = isLong ? 3 : 2;
      const end = start + (isLong ? (rest[1] & 127) + (rest[2] << 7) : rest[1]);
      if (rest.length < end) break;
      this.#handle(rest[0], rest.subarray(start, end));
      rest = rest.subarray(end);
    }

    this.#unread = rest;
  }

  #handle(type, body) {
    if (type === CONNACK) {
      this.#onConnected();
    } else if (type === PUBLISH_AT_LEAST_ONCE) {
      const topicEnd = 2 + body.readUInt16BE(0);
      this.#send(packet(PUBACK, body.subarray(topicEnd, topicEnd + 2)));
      this.#onMessage(body.toString("latin1", 2, topicEnd), body.subarray(topicEnd + 3));
    }
  }
}

async function openMany(name, count) {
  const clients = [];
  while (clients.length < count) clients.push(await Client.open(`alone-${name}-${clients.length}`));
  return clients;
}

/** A payload that says when its message was due, or 0 if that completes no window. */
function stamped(bytes, due) {
  const payload = Buffer.alloc(bytes, " ");
  payload.writeDoubleLE(due);
  return payload;
}

const [standIn, subscriber] = await openMany("reader", 2);
const lanes = await openMany("lane", LANES);
const latencies = [];
subscriber.subscribe("alone/+/result/+", (_, payload) => latencies.push(performance.now() - payload.readDoubleLE()));
standIn.subscribe("alone/+/rr", (topic, payload) => {
  const stream = Number(topic.split("/")[1]);
  const due = payload.readDoubleLE();
  for (const window of due > 0 ? ["5m", "30m"] : []) {
    lanes[stream % LANES].publish(`alone/${stream}/result/${window}`, stamped(RESULT_BYTES, due), RETAIN);
  }
});

const devices = await openMany("device", streams);
const started = performance.now();
const completions = devices.map((_, i) => started + ((LOOK_AHEAD_BEATS * 60_000) / (65 + (i % 16))) - CADENCE_MS);
let expected = 0;
for (let turn = 0; turn < streams * seconds; turn++) {
  const due = started + (turn * 1000) / streams;
  while (performance.now() < due) await sleep(5);
  const stream = turn % streams;
  const completes = due >= completions[stream];
  if (completes) {
    completions[stream] += CADENCE_MS;
    expected += 2;
  }

  devices[stream].publish(`alone/${stream}/rr`, stamped(BEATS_BYTES, completes ? due : 0));
}

for (let waited = 0; waited < 30 && latencies.length < expected; waited++) await sleep(1000);
latencies.sort((left, right) => left - right);
const within = (share) => Math.ceil(latencies[Math.ceil(share * latencies.length) - 1]);
console.log(`${latencies.length} of ${expected} results; latency (ms) p50 ${within(0.5)}, p99 ${within(0.99)}, max ${within(1)}`);
process.exit(latencies.length === expected ? 0 : 1);
