// The casualty list.

import { h } from "../../shared/dom.js";
import { badge } from "../../shared/triage.js";
import { tallyBadges } from "../controls/parts.js";
import { table } from "../controls/table.js";
import { personOf } from "../details/patient.js";
import { arrivalOf, isUnderway, people, placeName, plural, siteOf, stageOf } from "../reading.js";
import { time } from "../state.js";
import { present, sheet } from "./paper.js";

export function printCasualties() {
  const columns = {
    Tag: (each) => h("b", each.id),
    Category: (each) => badge(each.triage),
    Patient: personOf,
    Site: (each) => placeName(siteOf(each)),
    Stage: (each) => stageOf(each),
    Vehicle: (each) => each.vehicle,
    Hospital: (each) => placeName(each.hospital),
    "#Arrival": (each) => (isUnderway(each) ? each.eta && `due ${time(each.eta)}` : time(arrivalOf(each))),
  };
  const sums = h("p.badges", plural(people().length, "patient"), tallyBadges(people()));
  present("Casualty list", sheet("Casualty list", sums, table("Casualties", columns, people())));
}
