// Signs in, and keeps the board up to date.

import { unlockSound } from "../field/devices/signal.js";
import { guardAgainstBounce } from "../field/parts/clicks.js";
import { createToast } from "../field/parts/toast.js";
import { takeLink } from "../shared/api.js";
import { signIn } from "../shared/sign-in.js";
import { createBoard } from "./board.js";
import { Ward } from "./ward.js";

guardAgainstBounce();
unlockSound();
const link = takeLink();
const hint = "Open the link that the commander gave your hospital, or paste it here.";
const grant = await signIn(document.body, { title: "Larrey hospital board", roles: ["hospital", "commander"], hint });
addEventListener("hashchange", () => location.reload());

const ward = new Ward(grant, link);
const refresh = createBoard({ ward, toast: createToast() });
ward.addEventListener("change", refresh);
// The clock and the countdowns go on when nothing else changes.
setInterval(refresh, 2000);
ward.start();
