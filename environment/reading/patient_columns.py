"""The columns of a list of patients."""

from typing import get_args

from larrey.environment.reading import births, cells, colours, injuries, moments
from larrey.environment.reading.column import ID, LOCATED, NAME, SERIAL, SITE, Column
from larrey.ontology.avpu import avpu_letter
from larrey.ontology.records import Vitals
from larrey.ontology.triage import Triage

_ALSO_CALLED = {
    "walks": ("walking canwalk ambulatory", "gehfahig gehfaehig marche camina deambula"),
    "breathing": ("", "atmung atmet respire respira"),
    "respiratory_rate": (
        "rr resprate respirations breathingrate",
        "af atemfrequenz fr frequencerespiratoire frecuenciarespiratoria",
    ),
    "heart_rate": ("hr pulse pulserate", "hf puls herzfrequenz fc pouls frequencecardiaque pulso frecuenciacardiaca"),
    "capillary_refill": ("crt caprefill capillaryrefilltime", "rekap rekapzeit trc rellenocapilar"),
    "systolic_bp": ("sbp systolic systolicbloodpressure", "systolisch rrsys pas tas systolique sistolica"),
    "gcs": ("glasgowcomascale", "glasgow"),
    "radial_pulse": ("peripheralpulse", "radialispuls poulsradial pulsoradial"),
    "obeys_commands": ("followscommands obeys", "befolgtaufforderungen obeit obedece"),
    "catastrophic_bleeding": ("severebleeding uncontrolledbleeding", "kritischeblutung hemorragie hemorragia"),
    "minor_injuries_only": ("minorinjuries", ""),
    "survivable": ("likelytosurvive", ""),
    "penetrating_injury": ("penetrating", ""),
}


def _no_colour(cell: str) -> None:
    try:
        colours.colour(cell, Triage.YELLOW)
    except ValueError:
        return
    raise ValueError(f"'{cell}' is a triage category")


def _avpu(cell: object) -> str:
    if letter := avpu_letter(cell):
        return letter
    raise ValueError(f"'{cell}' is not A, C, V, P or U")


EXAMINED = {
    "id": Column(
        str,
        f"id patientid tagid tag triagetag casualtyid patient number no nr {ID}",
        f"tagnumber tagno anhangekarte fiche tarjeta etiqueta casualty victim victime paciente {SERIAL}",
        r"^(?!.*\b(site|scene|incident|vehicle|hospital|family|group)\b)"
        r".*\b(tag|card|band|tracking) (id|no|number|code)$",
    ),
    "name": Column(str, f"name patientname fullname {NAME} nomcomplet nombrecompleto nombreyapellidos nomprenom"),
    "first_name": Column(str, "firstname givenname forename vorname prenom"),
    "last_name": Column(str, "lastname surname familyname nachname familienname nomdefamille apellido apellidos"),
    "triage": Column(
        str,
        "triage triagecolour triagecolor triagecategory colour color category priority "
        "sichtung sichtungskategorie sk triaje triagem",
        "farbe kategorie prioritat couleur categorie priorite tri categoria prioridad clasificacion cat prio "
        "cor colore kleur classification severity acuity status tag start folder",
        r"^(?!.*\b(eyes?|hair|skin)\b).*\b(triage|triaje|tri|sichtung\w*|colou?r)\b",
        proof=lambda cell: colours.colour(cell, Triage.YELLOW),
        looks=r"(?i)^(red|yellow|green|rot|gelb|grün|rosso|giallo|rood|geel|groen|vermelho|amarelo|"
        r"rouge|jaune|vert|rojo|amarillo|verde|immediate|minor)$",
        looks_unless="vitals",
    ),
    "age": Column(
        cells.age, "age ageyears alter edad idade leeftijd", "years yrs estimatedage approxage jahre anos anni"
    ),
    "born": Column(
        births.birth_date,
        "dob dateofbirth birthdate birthday geburtsdatum gebdatum gebdat geburtstag datedenaissance datenaissance ddn "
        "fechadenacimiento fechanacimiento datadenascimento datanascimento datadinascita datanascita geboortedatum",
        "born birth yob yearofbirth birthyear geb geboren geburtsjahr jahrgang naissance nele neele anneedenaissance "
        "nacimiento fechanac fnac nascimento nascita natoil geboortejaar",
    ),
    "age_months": Column(cells.number, "agemonths ageinmonths altermonate alterinmonaten agemois edadmeses"),
    **{
        f"vitals.{name}": Column(
            cells.flag if bool in get_args(field.annotation) else cells.number,
            f"{name.replace('_', '')} {_ALSO_CALLED.get(name, ('', ''))[0]}",
            _ALSO_CALLED.get(name, ("", ""))[1],
        )
        for name, field in Vitals.model_fields.items()
    },
    "vitals.avpu": Column(
        _avpu,
        "avpu acvpu avpuscale avpuscore avdi",
        "consciousness levelofconsciousness responsiveness bewusstsein conscience consciencia conciencia coscienza "
        "bewustzijn",
        r"\bac?vpu\b",
    ),
}
PATIENTS = {
    **EXAMINED,
    **LOCATED,
    "site": Column(str, "site siteid scene", SITE, unless="lat position"),
    "injuries": Column(
        lambda cell: [phrase for phrase in injuries.phrases(cell) if not cells.is_unknown(phrase)],
        "injuries injury verletzung verletzungen blessure blessures lesion lesions lesiones lesao lesoes lesioni "
        "letsel letsels",
        "injurytype typeinjury chiefcomplaint verletzungsmuster verletzungsart heridas ferimentos ferite verwondingen "
        "diagnosis diagnose verdachtsdiagnose diagnostic diagnostico diagnosi",
    ),
    "trapped": Column(cells.flag, "trapped", "entrapped eingeklemmt verschuttet incarcere coince atrapado"),
    "needs": Column(cells.terms, "needs"),
    "prefers": Column(cells.weighted_terms, "prefers"),
    "found": Column(
        moments.minutes_or_moment,
        "found",
        "foundat timefound foundtime gefunden fundzeit trouve heuredecouverte encontrado horahallazgo",
    ),
    "max_minutes": Column(cells.number, "maxminutes"),
    "max_cost": Column(cells.number, "maxcost"),
    "group": Column(str, "family familyid familygroup familie famille familia", "group", proof=_no_colour),
    "decontamination": Column(cells.decontamination, "", "decontamination decon dekontamination descontaminacion"),
}
#: What a live incident keeps of a patient, and a scenario does not.
CHARTED = {
    "chart.sex": Column(cells.sex, "sex gender geschlecht sexe sexo genero"),
    "chart.address": Column(cells.remark, "address homeaddress anschrift adresse direccion domicilio"),
    "chart.note": Column(
        cells.remark, "note notes remarks comments bemerkung bemerkungen remarques observaciones notas"
    ),
}
