// Every trip until the scene is clear, and the tasks on scene.

import { fetched } from "./fetched.js";
import { given } from "./orders/order.js";
import { picture, read, state } from "./state.js";

const loaded = fetched(() => read("schedule"), 5);

/** Only the orders of it are logged, so a replay has none. */
export const schedule = () => (state.replay || picture().incident.closed ? { value: [] } : loaded(given));
