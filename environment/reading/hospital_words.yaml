# The words by which a list of hospitals is sorted, beside the labels of the ontology's hospitals.
# Entries are parted by commas. Case, accents and punctuation do not count, and * lets a word go on, as in a compound.
# Where one entry lies within another, the longer counts. The order is English, German, French, Spanish,
# Portuguese, Italian, Dutch.

# In a name, a type or a short description.
words:
  emergency: >-
    emergency, emergencies, trauma, accident and emergency, a and e,
    notfall*, *notaufnahme*, unfallkrankenhaus, unfallklinik*, unfallspital, traumazentrum,
    urgence, urgences, urgencia, urgencias, emergencia, emergencias, pronto socorro,
    pronto soccorso, traumatologico, spoed*, traumacentrum
  acute: >-
    general hospital, university hospital, teaching hospital, regional hospital, royal infirmary,
    akut*, allgemeines krankenhaus, allgemeinkrankenhaus, universitatsklinik*, universitaetsklinik*, uniklinik*,
    universitatsspital, universitatsmedizin, kantonsspital, kreiskrankenhaus, kreisklinik*, landeskrankenhaus,
    chu, chr, chru, c h u, c h r, centre hospitalier regional, centre hospitalier universitaire,
    hospital general, hospital universitario, hospital regional, agudos, hospital geral, hospital distrital,
    azienda ospedaliera, ospedale civile, algemeen ziekenhuis, universitair ziekenhuis, umc
  hospital: >-
    *hospital*, hosp, infirmary, medical center, health sciences centre,
    *krankenhaus*, *krankenanstalt*, *spital, *spitaler, *klinikum, *kliniken, lkh,
    hopital, hopitaux, ch, c h, chi, hospitais, santa casa,
    ospedal*, spedali, policlinico, *ziekenhui*, gasthuis, medisch centrum, az, uz,
    szpital*, *sjukhus*, *sykehus*, *sygehus*, *sairaala*, nemocnic*, *korhaz*, *bolnic*, *hastane*
  children: >-
    child, kinder*, *kinderklinik*, *kinderspital, pediatri*, paediatri*, padiatri*, ninos,
    nino jesus, crianca, criancas, bambini, bambino
  unclear: >-
    clinic, community hospital, primary care hospital, cottage hospital, private hospital,
    field hospital, specialist, specialized,
    specialised, independent sector, minor injuries, minor injury, heart hospital, infectious,
    *klinik, *fachkranken*, *fachklinik*, bezirksklinik*, spezialkranken*,
    sonderkranken*, spezialklinik*, bundeswehr*, privatklinik*, privatspital,
    privatkranken*, belegklinik, belegkrankenhaus, sanatorium, herzzentrum, heeresspital,
    fachspital, naturheil*, kurpark, ska, lvr, lwl, vitos, kbo,
    clinique, polyclinique, hopital local, hopital de proximite, specialise, armees,
    clinica, sanatorio, especializad*, monografic*, militar, materno infantil, quemados, infecciosas,
    unidade mista, pronto atendimento, upa, casa de saude,
    casa di cura, irccs, specializzat*, *kliniek, categoraal
  psychiatric: >-
    *psychiatr*, mental, psych, addiction*, chemical dep*, detox*, forensic, learning disabilit*,
    *psychosomat*, *psychotherap*, psychisch*, seelische gesundheit, *nervenklinik*, *nervenheil*,
    *nervenkranken*, suchtklinik,
    suchtkrank*, suchthilfe, suchtmedizin, suchtbehandlung, zfp, entwohnung*, drogen*, massregelvollzug, forensi*,
    mentale, mentales, mentaux, psycholog*, addictolog*, alcoolog*, cmp, cattp, chs, c h s, epsm, postcure, post cure,
    epsmd, csapa, cmpp,
    *psiquiatr*, toxicoman*, adicciones, psicossocial, psicosocial, *psichiatr*, spdc, ggz, geestelijke, verslaving*
  rehabilitation: >-
    *rehabilit*, convalescen*, physiotherapy,
    reha, *rehaklinik*, *rehazentr*, rehafach*, rehakranken*,
    therapiezentrum, kurklinik, kuranstalt, kurhaus, kurzentrum, *genesungsheim, mutter kind, rekonvaleszen*,
    moorheilbad, gesundheitsresort, remobilisation,
    ssr, smr, soins de suite, thermal, thermaux, maison de repos, moyen sejour,
    media estancia, convalecencia, reabilita*, convalescenca, termal, *riabilita*, *revalidatie*
  long-term: >-
    long term, post acute, sub acute, subacute, non acute, nicht akut*,
    longterm, ltac, ltach, care home, continuing care, aged care, retirement, geriatri*, palliativ*,
    *hospiz*, *pflegeheim*, *pflegeklinik, *pflegezentrum, pflegewohn*, *geriatrie*,
    pflegeanstalt, pflegeeinrichtung, altenheim, altersheim, senioren*, langzeit*, chronisch krank*, chronische krank*,
    usld, sld, longue duree, long sejour, maison de retraite, gerontolog*, palliatifs, chsld,
    cronicos, paliativos, sociosanitari*, residencia de, cuidados continuados, longa permanencia, idosos,
    lungodegenza, rsa, casa di riposo, residenza sanitaria, verpleeghuis, verzorgingshuis, woonzorg*, rusthuis
  outpatient: >-
    outpatient*, out patient, ambulatory, day hospital, day clinic, walk in, general practi*, family practice,
    family medicine, primary care, primary health, health unit, health post, dispensary, dentist*,
    endoscopy, fertility, sexual health,
    *tagesklinik*, nachtklinik, tagesspital, *ambulatori*, *ambulanz, *praxis, arztehaus, mvz,
    *dialyse*, zahn*, *zahnklinik,
    ambulantes zentrum, hopital de jour, hdj, ambulatoire, planification, cpef, camsp, cegidd,
    dispensaire, cabinet, maison de sante, a domicile, had, dentaire,
    consultorio*, consulta externa, hospital de dia, centro de especialidades, puesto de salud, cesfam,
    atencion primaria, medicina familiar, *dialisis, odontolog*, centro de saude, posto de saude,
    unidade basica, ubs, hospital dia,
    saude da familia, domiciliar*, *dialise, casa della salute, casa della comunita,
    guardia medica, primo intervento, *dialisi, huisarts*, gezondheidscentrum, *polikliniek*, tandarts*, dagziekenhuis
  single-specialty: >-
    womens, oncolog*, ophthalm*, orthopedics, orthopaedics, cosmetic, plastic surgery, birth center, birth centre,
    augen*, *augenklinik, *frauenklinik, frauenspital, geburtshaus, geburtsklinik, *hautklinik,
    hno, orthopadi*, orthopaedische,
    onkolog*, lungenklinik, lungenfach*, rheuma*,
    maternite, obstetri*, ophtalm*, clcc, maternidad, oftalm*, ginecolog*, dermatolog*, gastroenterolog*,
    maternidade, centro de parto, ostetric*, tumori, oogziekenhuis, oogkliniek, kraam*, kanker*
  other: >-
    pharmacy, laboratory, laboratories, animal, blood bank, ambulance station, prison, correctional, headquarters,
    *apotheke, kindergarten, tierklinik, tierspital, tierarzt*, rettungswache, justizanstalt, justizvollzug*,
    pharmacie, laboratoire*, lbm, ucsa, veterinai*, ifsi, transfusion, prisons, penitentiaire, maison d enfants,
    farmacia, laboratorio*, veterinari*, zoonosis, penitenciari*, apotheek, dierenkliniek, dierenziekenhuis

# In a type only, where they outrank the words above. Codes follow the name of their register.
types:
  emergency: >-
    cnes 20, dea, seh
  acute: >-
    general, teaching, university, district, regional, tertiary, referral, multi service,
    mixed service, medical and surgical,
    allgemein*, grundversorg*, regelversorg*, schwerpunkt*, maximalversorg*, zentralversorg*, zentrumsversorg*,
    standardkranken*, standardversorg*, zentralkranken*, hochschulklinik*,
    pluridisciplinaire, mco, finess 101, finess 355, finess 365,
    generales, geral, cnes 5, generale, gestione diretta, algemeen, algemene, academisch, universitair, topklinisch
  hospital: >-
    plankrankenhaus, hospitalizacion
  unclear: >-
    community, other hospital, medical centre, treatment centre, surgical, other inpatient, department of defense,
    spezialversorg*, inter hospitalier, ricovero e cura,
    soins medicaux, soins chirurgicaux, cooperation sanitaire, loi hospitaliere,
    finess 106, finess 114, finess 115, finess 128, finess 129, finess 697, finess 698, finess 699,
    quirurgico, otra finalidad, otros centros con internamiento, cnes 7, cnes 15, cnes 21, cnes 73,
    ospedale di comunita
  psychiatric: >-
    therapeutique, centre crise, caps, finess 156, finess 161, finess 292, finess 366, finess 412, finess 415,
    finess 425, finess 430, finess 444, cnes 70
  rehabilitation: >-
    vorsorge*, finess 109
  long-term: >-
    nursing, chronic, pflege*, chronisch*, hebergement, foyer, residence, residencia, finess 362, finess 500
  outpatient: >-
    community health, health centre, health center, doctors, doctor, gp, surgery,
    physician*, non inpatient, arzt*, gesundheitszentrum, centre de sante, clsc,
    finess 124, finess 127, finess 141, finess 146, sin internamiento, sin internacion,
    posta, policlinica, centro de especialidade, cnes 1, cnes 2, cnes 4, cnes 22, cnes 36, cnes 62
  single-specialty: >-
    finess 122, finess 131, cnes 61
  other: >-
    clinic, clinics, community clinic, emergency medical service*, ems, ambulance, shelter,
    office, administrative, support facility, school, imaging, diagnostic*, optometrist, blood donation,
    religious non medical, verwaltung, ecole*, handicap*, educati*, enfance, protection maternelle,
    finess, oficina*, unidad movil, cnes, unidade movel,
    diagnose, regulacao, vigilancia, academia da saude
  # Who owns a place says nothing of what it does.
  neutral: >-
    public, private, government*, state, federal, municipal, non profit, nonprofit, not for profit, proprietary,
    voluntary, nhs, offentlich*, privat, *gemeinnutzig*, prive, publique, publico, publica, privado, privada,
    concertado, estadual, filantropico, pubblico, privato, openbaar

# In a status. A word for open that follows "not" or the like means closed.
statuses:
  open: >-
    open, opened, active, operational, operating, functional, functioning, in service, in operation, in use, licensed,
    existing, current, visible, normal, accepting, available, ok, green, busy, reopened,
    offen, geoffnet, aktiv, in betrieb, aufnahmebereit, verfugbar,
    ouvert, ouverte, actif, en service, en activite, fonctionnel*, disponible,
    abierto, abierta, activo, activa, operativ*, en operacion, en funcionamiento, funcionando, vigente, habilitad*,
    aberto, ativo, ativa, em funcionamento, aperto, aperta, attivo, attiva, in funzione, actief, in gebruik, geopend
  closed: >-
    pending, planned, to be open*, opening, proposed, construction, future, demolished, destroyed,
    abandoned, disused, former, suspended,
    revoked, terminated, ceased, evacuated, nonfunctional, nonoperational, diverting, diverted,
    geplant, in planung, im bau, stillgelegt, aufgelassen, inaktiv,
    projet, prevu, inactif, fermes, caduc, construccion, proyecto, planificad*, baja, inactiv*, clausurad*,
    fuera de operacion, pendiente, fechad*, desativad*, inativ*, construcao, encerrad*,
    chius*, cessat*, dismess*, costruzione, inattiv*, gesloten, gepland, in aanbouw, opgeheven, buiten gebruik
  unclear: >-
    partial*, partly, renovation, limited, damaged, restricted, teilweise, eingeschrankt, partiel*,
    parcial*, parzial*, gedeeltelijk

# In a column that says whether there is an emergency department, beside the usual words for yes and no.
emergencies:
  open: >-
    sim, 24h, h24, 24 7, 24 hours, emergency, *notfallversorgung, stufe 1, stufe 2, stufe 3, type 1, urgences,
    urgencias, pronto soccorso, pronto socorro, dea, spoed*, seh
  closed: >-
    nao, nee, geen, kein*, nichtteilnahme, stufe 0, aucun*, ningun*, nessun*
