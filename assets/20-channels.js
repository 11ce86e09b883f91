// Requests to the server as promises, over the store pairs that callbacks.py declares.
window.swipt = { actions: {}, afterFrame: [] };
window.dash_clientside = { ...window.dash_clientside, swipt: {} };

(() => {
  const waiting = new Map();
  let tickets = 0;

  swipt.set = (id, props) => dash_clientside.set_props(id, props);

  // A channel carries one request at a time. A newer one supersedes it, and it resolves to null.
  swipt.ask = (channel, message) =>
    new Promise((resolve) => {
      waiting.get(channel)?.resolve(null);
      const ticket = String(++tickets);
      waiting.set(channel, { ticket, resolve });
      swipt.set(`${channel}-request`, { data: { ...message, ticket } });
    });

  dash_clientside.swipt.reply = (text) => {
    const reply = JSON.parse(text);
    const request = waiting.get(reply.channel);
    if (request?.ticket !== reply.ticket) return;
    waiting.delete(reply.channel);
    request.resolve(reply);
  };
})();
