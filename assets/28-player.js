// Play and reset in the Slot by slot view. The slot number is view state like any other.
(() => {
  let timer = null;

  function setPlaying(playing) {
    clearTimeout(timer);
    timer = playing ? setTimeout(tick) : null;
    swipt.set("play", { children: playing ? "Pause" : "Play" });
  }

  async function tick() {
    const [mine, before] = [timer, swipt.link];
    const speed = document.querySelector("[data-edit=speed][aria-pressed=true]").dataset.value;
    swipt.edit("advance", speed);
    await swipt.idle();
    if (timer !== mine) return;
    if (swipt.link === before) setPlaying(false); // the last slot
    else timer = setTimeout(tick, speed === "1" ? 900 : 120);
  }

  swipt.actions.play = () => setPlaying(!timer);
  swipt.actions.rewind = () => {
    setPlaying(false);
    swipt.edit("slot", 1);
  };
  swipt.afterFrame.push(({ view }) => {
    if (view === "slots") swipt.reveal(document.querySelector("#slot-table .marked"));
    else if (timer) setPlaying(false);
  });
})();
