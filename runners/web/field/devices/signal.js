// Vibration and sound, for those who are not looking at the screen. Browsers allow both only after a first touch.

let speaker = null;

export const isSoundOn = () => speaker !== null;

/** An iPhone plays only on a context that was started within a tap, and stops it when the page is left. */
export function unlockSound() {
  // Otherwise an iPhone's silent switch mutes it.
  if (navigator.audioSession) navigator.audioSession.type = "playback";
  const wake = () => {
    speaker ??= new AudioContext();
    if (speaker.state !== "running") speaker.resume();
  };
  for (const type of ["click", "touchend", "keydown"]) addEventListener(type, wake, { capture: true });
}

function play(notes, pattern) {
  if (!speaker) return;
  navigator.vibrate?.(pattern);
  speaker.resume();
  const volume = new GainNode(speaker, { gain: 0.25 });
  volume.connect(speaker.destination);
  notes.forEach((frequency, n) => {
    const [tone, start] = [new OscillatorNode(speaker, { frequency }), speaker.currentTime + 0.18 * n];
    tone.connect(volume);
    tone.start(start);
    tone.stop(start + 0.12);
  });
}

export const blip = () => play([1320], 60);

/** Gives a function that takes the keys of all that waits for an answer, and rings if any is new. */
export function bell() {
  let known = new Set();
  return (keys) => {
    if (keys.some((key) => !known.has(key))) play([880, 660, 880, 660], [300, 100, 300, 100, 300]);
    known = new Set(keys);
  };
}
