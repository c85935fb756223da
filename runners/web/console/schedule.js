// The tasks and trips that are expected to follow the orders.

import { fetched } from "./fetched.js";
import { given } from "./orders/order.js";
import { picture, read, state } from "./state.js";

const loaded = fetched(() => read("schedule"), 5);

/** It is advice about the future, so it is not logged, and a replay has none. */
export const schedule = () => (state.replay || picture().incident.closed ? { value: [] } : loaded(given));
