// The controls of the replays, and enlarging figures.

const SPEEDS = [0.25, 0.5, 1, 2, 5, 10, 20, 50, 100, 200];
const LONGEST_PLAY = 25; // seconds on the clock, at the speed first offered

async function setUpReplay(figure) {
  const find = (selector) => figure.querySelector(selector);
  const [button, slider, speed, canvas] = [".play", "input", "select", "canvas"].map(find);
  const scene = await Scene.load(JSON.parse(find("script").textContent), canvas);
  const { times } = scene;
  const end = times.at(-1);
  let [time, request] = [times[0], null];

  function show(moment) {
    time = Math.min(moment, end);
    const frame = Math.max(0, times.findLastIndex((start) => start <= time));
    scene.draw(frame, (time - times[frame]) / (times[frame + 1] - times[frame]) || 0);
    const left = scene.exited ? ` · ${Math.round(scene.exited[frame])} have left` : "";
    find(".clock").textContent = `${time.toFixed(1)} of ${end.toFixed(1)} s${left}`;
    slider.value = time;
    slider.setAttribute("aria-valuetext", `${time.toFixed(1)} seconds`);
  }

  function pause() {
    cancelAnimationFrame(request);
    [request, button.textContent] = [null, "Play"];
  }

  function play() {
    if (time >= end) time = times[0];
    button.textContent = "Pause";
    let before;
    request = requestAnimationFrame(function advance(now) {
      show(time + (Math.min(now - (before ?? now), 200) / 1000) * speed.value);
      before = now;
      if (time >= end) pause();
      else request = requestAnimationFrame(advance);
    });
  }

  Object.assign(slider, { min: times[0], max: end, step: "any", disabled: false });
  speed.append(...SPEEDS.map((factor) => new Option(`${factor}×`, factor)));
  speed.value = SPEEDS.find((factor) => factor >= 1 && end / factor <= LONGEST_PLAY) ?? SPEEDS.at(-1);
  button.disabled = false;
  button.addEventListener("click", () => (request === null ? play() : pause()));
  slider.addEventListener("input", () => {
    pause();
    show(slider.valueAsNumber);
  });

  const [shading, units] = scene.field ? [scene.field.density, "persons/m²"] : [scene.people.load, "N"];
  if (shading) {
    find(".key").hidden = false;
    find(".key i").style.background = `linear-gradient(to right, ${shading.colours})`;
    find(".key .top").textContent = `${+shading.high.toPrecision(3)} ${units}`;
  }

  function fit() {
    scene.resize();
    show(time);
  }
  addEventListener("resize", fit);
  fit();
}

document.querySelectorAll(".replay").forEach(setUpReplay);

for (const button of document.querySelectorAll(".zoom")) {
  button.addEventListener("click", () => {
    button.setAttribute("aria-pressed", button.getAttribute("aria-pressed") === "false");
  });
}
