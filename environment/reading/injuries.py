"""Finds the injuries in a phrase as crews write it, in English, German, French, Spanish, Portuguese, Italian or Dutch.

The expressions are for plain words. Those without a word boundary are found within compounds too.
"""

import re
from collections.abc import Iterator

from larrey.ontology.knowledge import Ontology, plain_words

#: In the order of the injuries that one phrase names.
_WORDS = {
    "head": r"\b(head(?! on\b)|skull|brain|scalp|forehead|tbi|sht|tce|tcc?|tete|cabeza|cabeca|testa|hoofd|kopf)\b"
    r"|\b(hinter)?kopf(?!schmerz|weh)|\bhoofd(?!pijn)|schadel|schaedel|schedel|hirn|hersen|\b(intra)?cran[eiy]|cerebr"
    r"|concussion|commoti|conmocion|[ei]pidural|subdural",
    "chest": r"\b(chest|ribs?|lungs?|cotes|pecho|peito|petto|ribben|costal\w*|poitrine)\b|thora[xckz]|tora[xc]|\bbrust"
    r"|rippe|\bribfra|\bborst|\bcost(ill|el|ol)|\blungen|stern(um|al)",
    "burn": r"\bburn(s|t|ed)?\b|\bscald|verbr[ae]nn|verbrue?h|verbrand|\bbrand(wund|wond|verletz)|\bbrul(ur|e)"
    r"|\bquei?mad|\bustion|escaldad",
    "face": r"\b(face|facial\w*|facciale|jaw|nose|eyes?|visage|cara|rostro|rosto|viso|volto|faccia|machoire|nez)\b"
    r"|\bnariz|gesicht|gezicht|gelaat|kiefer|kaak|mandib|maxill|nasenbein|\bauge",
    "extremity": r"\b(limbs?|legs?|(fore|ober|unter|onder|boven)?arms?|hands?|foot|feet|ankle|wrist|knee|elbow|thigh"
    r"|shoulder|hip|bein|fuss|bras|jambes?|pieds?|cheville|poignet|genou|cuisse|epaule|bassin|membres?|brazos?"
    r"|piernas?|manos?|pie|tobillo|rodilla|muneca|hombro|cadera|bracos?|pernas?|maos?|joelho|tornozelo|ombro|membro"
    r"|gamb[ae]|bracci[oa]|piede|ginocchio|caviglia|polso|spalla|bacino|art[oi]|voet|knie|enkel)\b"
    r"|extremi[td]|femur|femor|tibia|fibula|humer[uo]|\bomero|radius|\bpelvi|schenkel|becken|bekken|sprunggelenk"
    r"|\b(ober|unter|onder|boven)?(arm|bein|been|hand|fuss|pols|enkel|heup|schulter)(fra[ck]t|bruch|breuk|verletz|letsel)"
    r"|(gebroken |onder|boven|linker ?|rechter ?)been\b|\bla main\b|\bmain (droite|gauche)",
    "soft_tissue": r"\b(cuts?|grazes?|plaies?|taglio|cortes?)\b|lacera|bruis|abrasi|weichteil|soft tissue"
    r"|(platz|schnitt|schurf|riss)wund|(snij|schaaf)wond|escoria|ecchymos",
}
#: They name an injury, where the other words may only say where a burn or a cut is.
_HARM = re.compile(
    r"injur|trauma|fra[ckt]t|broken|bruch|breuk|broch|verletz|letsel|lesi[oa]|lesao|blessure|amput|crush|flail|instab"
    r"|\b(sht|tbi|tce|tcc?)\b|pneu|neumo|h[ae]+m[ao]|concussion|commoti"
)
_NO_HEAD = re.compile(r"\b(femoral|radial|humeral) head|head of (the )?(femur|radius|humerus)|tete (femorale|radiale)")
_CLAUSES = re.compile(r" (?:and|but|with|und|aber|mit|sowie|et|mais|avec|y|pero|con|e|mas|com|ma|en|maar|met) ")
#: What may stand between a denial and the injury that it denies. After any other word, something else is denied.
_BETWEEN = (
    r"signs?|evidence|obvious|visible|apparent|other|any|of|to|the|an?|or|nor|injur\w+|trauma\w*|wounds?|fra[ckt]t\w+"
    r"|hinweise?|anhalt|(an)?zeichen|auf|fur|fuer|eine?[nrs]?|am|an|de[mrs]|oder|noch|verletzung\w*|sichtbare\w*"
    r"|signes?|de|d|du|la|le|l|au|ou|ni|lesion\w*|blessures?|signos?|hay|presenta|del|el|o|sina(l|is)|ha|d[oa]|n[oa]"
    r"|nem|lesao|lesoes|segni|di|al|alla|ne|tekenen|aanwijzing\w*|van|voor|aan|het|letsel"
    r"|neck|spine|spinal|abdomen|abdominal|hws|wirbelsaule\w*|bauch\w*|rachis|cervical\w*|addom\w+|nek|buik\w*"
)
#: In Portuguese, "no" before a part of the body is "in the".
_NO = r"(?:^no|no(?! (?:torax|cranio|peito|rosto|nariz|braco|joelho|tornozelo|ombro|membro|femur)\b))"
_DENIABLE = rf"(?:{_BETWEEN}|\w*(?:{'|'.join(_WORDS.values())})\w*)\b"
_DENIAL = re.compile(
    rf"\b(?:{_NO}|not|without|w o|denies|nil|neg|kein\w*|ohne|pas|sans|aucune?|absence|sin|ningun\w*|niega|sem|nao"
    rf"|nenhum\w*|senza|nessun\w*|non|assenza|geen|zonder)(?: {_DENIABLE})+"
)
#: These follow what they deny.
_RULED_OUT = re.compile(
    r" (ruled out|excluded|negative|ausgeschlossen|unauffallig|unverletzt|o b|opb|exclue?s?|ecartee?|indemne|ras"
    r"|descartad[oa]s?|excluid[oa]s?|esclus[oaie]|uitgesloten|uninjured|no|none|nein|keine?|non|nao|nee|geen"
    r"|(?P<sound>clear|normal\w*|inta[ck]t\w*|ok|frei|stabil|stable|estable|estavel|stabile|stabiel))$"
)


def phrases(cell: str) -> list[str]:
    """Parts a list, but not `w/o`, `1,5 cm` or `2/3`."""
    parts = re.split(r"[;|+]|,(?!\d)|(?<!\d),|(?<!\b\w)/", cell)
    return [phrase for part in parts if (phrase := part.strip(" []'\""))]


def injuries_in(text: str, ontology: Ontology) -> list[str]:
    """The ontology's classes for those that the text affirms or suspects."""
    sentences = (each for phrase in phrases(text) for each in re.split(r"(?<=[^\W\d]{3})\. ", phrase))
    return list(dict.fromkeys(name for each in sentences for name in _in_sentence(plain_words(each), ontology)))


def _in_sentence(words: str, ontology: Ontology) -> Iterator[str]:
    clauses = [_affirmed(clause) for clause in _CLAUSES.split(_NO_HEAD.sub("limb", words))]
    named = {name for name, pattern in _WORDS.items() if any(re.search(pattern, clause) for clause in clauses)}
    harmed = [
        clause for clause in clauses if _HARM.search(re.sub(rf"\b\w*({_WORDS['burn']})\w*( injur\w+)?", "", clause))
    ]
    for name in (name for name in _WORDS if name in named):
        is_harmed = any(re.search(_WORDS[name], clause) for clause in harmed)
        if name == "soft_tissue":
            is_named = not named & {"head", "chest", "face"}
        else:
            is_only_place = "burn" in named or (name == "extremity" and "soft_tissue" in named)
            is_named = name == "burn" or is_harmed or not is_only_place
        if is_named:
            yield name
    for clause in clauses:
        yield from (name for name in ontology.mentioned(clause, "Injury") if name not in _WORDS)


def _affirmed(clause: str) -> str:
    """In doubt an injury stands, since missing one is the worse error."""
    clause = _DENIAL.sub("", clause).strip()
    if not (found := _RULED_OUT.search(clause)):
        return clause
    subject = clause[: found.start()]
    # "Not ruled out" is a suspicion, and a stable fracture is a fracture.
    is_denied = all(word != "no" and re.fullmatch(_DENIABLE, word) for word in subject.split())
    return "" if is_denied and not (found["sound"] and _HARM.search(subject)) else clause
