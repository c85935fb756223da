// A unit's orders and tasks: the server's picture, with what this device has reported since.

import { chartOf } from "./chart.js";
import { aboardOf, mostUrgentFirst, peopleOf } from "./scene.js";
import { unseen } from "./unseen.js";

/** With those whom the crew has loaded unordered, and each with the hospital that the crew has named since. */
function patientsOf(app) {
  const { picture, unit } = app.session;
  const patients = new Map(Object.entries(picture.patients));
  for (const { id, hospital } of aboardOf(peopleOf(app).values(), unit)) {
    const patient = patients.get(id) ?? chartOf(app, id);
    const isOffPlan = patient.hospital !== hospital;
    patients.set(id, isOffPlan ? { ...patient, hospital, eta: undefined, isOffPlan } : patient);
  }
  return [...patients.values()];
}

/** Each has the `patient`, the crew's last `call`, and `isAnswered`, `isLoaded`, `isCancelled` and `isStranded`. */
export function ordersOf(app) {
  const { unit, unitKind } = app.session;
  if (unitKind !== "vehicle") return [];
  const reports = unseen(app);
  const orders = patientsOf(app).map((patient) => {
    const own = reports.filter((report) => report.patient === patient.id);
    const call = patient.calls?.[`vehicle/${unit}`];
    const isCarried = patient.stage === "loaded" && patient.vehicle === unit;
    const isLoaded = isCarried || own.some((report) => report.stage === "loaded");
    const isAcknowledged = call?.acknowledged || own.some((report) => report.order && report.order === call?.order);
    const isCancelled = call?.news === "cancelled" && !isLoaded;
    const isStranded = isCarried && Boolean(patient.stranded);
    const isNews = call?.news === "redirected" || (isStranded && call?.news === "cancelled");
    const isAnswered = Boolean(isAcknowledged || (isLoaded && !isNews));
    const isOver = own.some((report) => report.stage === "arrived") || (isCancelled && isAnswered);
    return isOver ? null : { patient, call, isAnswered, isLoaded, isCancelled, isStranded };
  });
  const rank = (order) => (order.isCancelled ? 0 : order.isLoaded ? 1 : 2);
  const inTurn = (one, other) => rank(one) - rank(other) || mostUrgentFirst(one.patient, other.patient);
  return orders.filter(Boolean).sort(inTurn);
}

/** Where a crew that has no patient is to wait for some. */
export function standByOf(app) {
  const isFree = isInService(app) && ordersOf(app).every((order) => order.isCancelled);
  return (isFree && app.session.picture.unit.stand_by) || null;
}

export function tasksOf(app) {
  const { picture, unit } = app.session;
  const done = unseen(app).filter((report) => report.kind === "task_done");
  const isDone = (task) => done.some((report) => report.task === task.kind && task.patients.includes(report.patient));
  return (picture.tasks[unit] ?? []).filter((task) => !isDone(task));
}

export function isInService(app) {
  const last = unseen(app).findLast((report) => report.kind === "service" && report.vehicle === app.session.unit);
  return (last ?? app.session.picture.unit).in_service !== false;
}
