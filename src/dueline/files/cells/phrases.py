"""The usual headers in English, Ukrainian and Russian.

Each field has tiers of phrases, parted by commas. Where two columns fit one field, the earlier tier wins.
"""

Phrases = dict[str, tuple[str, ...]]


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_MACHINE_ID = (
    "machine, machine id, machine no, machine number, machine code, resource, resource id, work center, "
    "work centre, workcenter, workstation, equipment, пристрій, верстат, машина, обладнання, устаткування, "
    "прилад, робочий центр, номер пристрою, устройство, прибор, станок, оборудование, рабочий центр"
)
_MACHINE_NAME = "machine name, resource name, назва верстата, назва пристрою, название станка"
_MACHINE = f"{_MACHINE_ID}, {_MACHINE_NAME}"
_MACHINE_TYPE = (
    "machine type, machine group, machine class, resource type, resource group, equipment type, line type, "
    "тип верстата, тип верстату, тип машини, тип пристрою, тип обладнання, "
    "тип станка, тип машины, тип устройства, тип оборудования"
)
_NAME = "name, title, назва, найменування, ім я, название, наименование, имя"
_NUMBER = "id, no, nr, number, code, ref, reference, номер, код, no з per п, no п per п"

JOBS: Phrases = {
    "name": (
        "job, task, завдання, робота, задача, задание, работа",
        "job id, job no, job nr, job number, job code, job ref, task id, task no, task number, jobid, "
        "номер завдання, no завдання, номер роботи, номер задания, no задания, номер работы",
        "job name, task name, jobname, назва завдання, назва роботи, название задания, название работы",
        "order no, order id, order nr, order number, order ref, orderid, work order no, work order id, "
        "work order number, wo no, order code, номер замовлення, no замовлення, номер заказа, no заказа, "
        "замовлення no, заказ no",
        "order, order name, work order, production order, wo, замовлення, заказ, наряд",
        _NAME,
        _NUMBER,
        "i, j, batch, batch id, batch no, lot, lot no, item, item id, item name, part, part name, "
        "product name, recipe, po number, part no, part number, product, sku, dish, operation, activity, "
        "description, партія, виріб, деталь, операція, страва, партия, изделие, операция, блюдо, "
        "sales order, sales order no, ticket",
    ),
    "duration": (
        "duration, durations, dur, processing time, processing times, process time, proc time, processing, "
        "processing duration, pt, run time, runtime, running time, execution time, machining time, "
        "production time, work time, cook time, cooking time, тривалість, тривалість виконання, "
        "тривалість обробки, час виконання, час обробки, час обслуговування, длительность, "
        "продолжительность, длительность выполнения, продолжительность выполнения, длительность обработки, "
        "время выполнения, время обработки, время обслуживания, job length, task length, час виготовлення, "
        "час приготування, время изготовления, время приготовления",
        "p, pi, pj, p i, p j",
        "time, times, length, estimate, effort, work, run, machining, production, час, время, "
        "трудомісткість, трудоемкость, норма часу, норма времени",
    ),
    "due": (
        "due, due date, due dates, duedate, due time, due at, due by, due on, due datetime, due date time, "
        "date due, due date per time, deadline, deadline date, deadline time, due to, due until, термін, "
        "строк, директивний строк, директивний термін, термін виконання, строк виконання, дедлайн, "
        "термін здачі, кінцевий термін, крайній термін, срок, директивный срок, срок выполнения, "
        "срок сдачи, крайний срок, срок исполнения, крайній строк, кінцевий строк, window end, "
        "due window end",
        "d, di, dj, d i, d j, dd",
        "delivery date, delivery time, delivery, deliver by, ship date, ship by, shipping date, "
        "promised date, promise date, promised, required date, required by, date required, need by, "
        "needed by, need date, need by date, target date, finish by, ready by, дата здачі, "
        "дата відвантаження, дата поставки, термін поставки, дата виконання, дата готовності, дата сдачи, "
        "дата отгрузки, срок поставки, дата выполнения, дата готовности, req date, dispatch date, "
        "must finish by, complete by, serve at, термін готовності, термін відвантаження, "
        "термін виготовлення, срок готовности, срок отгрузки, срок изготовления",
    ),
    "due_from": (
        "due from, earliest due, earliest due date, window start, due window start, on time from, "
        "термін від, строк від, початок вікна, срок от, срок с, начало окна",
    ),
    "early_cost": (
        "early cost, earliness cost, early penalty, earliness penalty, earliness weight, early weight, "
        "cost early, penalty early, holding cost, штраф за випередження, вартість випередження, "
        "вага випередження, штраф за опережение, стоимость опережения, вес опережения, "
        "штраф випередження, штраф опережения",
        "alpha, α, storage cost, вартість зберігання, стоимость хранения",
    ),
    "late_cost": (
        "late cost, lateness cost, tardiness cost, tardy cost, delay cost, late penalty, lateness penalty, "
        "tardiness penalty, delay penalty, tardiness weight, late weight, cost late, penalty late, "
        "late fee, штраф за запізнення, вартість запізнення, вага запізнення, штраф за прострочення, "
        "штраф за запаздывание, штраф за опоздание, штраф за просрочку, стоимость опоздания, "
        "вес запаздывания, penalty delay, cost delay, штраф запізнення, штраф прострочення, "
        "штраф опоздания, штраф просрочки",
        "weight, weights, job weight, penalty, w, wi, wj, w i, w j, beta, β, вага, ваговий коефіцієнт, "
        "штраф, пеня, вес, весовой коэффициент",
    ),
    "release": (
        "release, release date, release time, release at, released, release datetime, "
        "release date per time, release date time, момент запуску, момент запуска, earliest start, "
        "earliest start date, earliest start time, not before, start after, момент надходження, "
        "дата надходження, час надходження, надходження, не раніше, найраніший початок, момент поступления, "
        "дата поступления, время поступления, поступление, не раньше, не ранее, no earlier than, "
        "start no earlier than",
        "r, ri, rj, r i, r j, ready time, ready from, arrival, arrival time, arrival date, available from, "
        "available, material available, material ready, доступно з, доступно с",
    ),
    "latest_end": (
        "latest end, latest finish, latest end date, latest finish date, latest completion, hard deadline, "
        "no later than, not later than, не пізніше, жорсткий термін, не позже, не позднее, жесткий срок, "
        "latest end time, latest finish time, latest completion time, hard due, hard due date",
    ),
    "family": (
        "family, product family, setup family, setup group, setup class, changeover group, сімейство, "
        "родина, група налагодження, семейство, группа наладки",
    ),
    "machine": (
        f"{_MACHINE}, machines, eligible machines, eligible machine, allowed machines, allowed machine, "
        "assigned machine, runs on, can run on, resources, пристрої, верстати, машини, устройства, станки, "
        "машины",
    ),
    "machine_type": (_MACHINE_TYPE,),
    "quantity": (
        "quantity, qty, кількість, к сть, количество, кол во",
        "units, pieces, pcs",
    ),
}

MACHINES: Phrases = {
    "name": (
        f"{_MACHINE_ID}, machines, пристрої, верстати, машини, устройства, станки, машины",
        _MACHINE_NAME,
        "line, line id, line no, station, press, oven, лінія, линия",
        f"{_NAME}, line name",
        f"{_NUMBER}, j",
    ),
    "speed": ("speed, speeds, relative speed, speed factor, швидкість, швидкість роботи, скорость, скорость работы",),
    "time_factor": (
        "time factor, time factors, коефіцієнт продуктивності, коефіцієнт часу, "
        "коэффициент производительности, коэффициент времени",
        "h, hj, h j, factor, коефіцієнт, коэффициент",
    ),
    "available_from": (
        "available from, available, available at, free from, free at, ready at, ready from, ready time, "
        "busy until, доступний з, доступна з, доступно з, вільний з, доступен с, доступна с, доступно с, "
        "свободен с",
    ),
    "type": (_MACHINE_TYPE, "type, group, kind, class, тип, група, вид, группа"),
    "rate": ("rate, run rate, production rate, output, throughput, продуктивність, производительность",),
}

SETUPS: Phrases = {
    "from": ("from, from family, family from, previous, previous family, prev, з, із, від, с, из, от",),
    "to": ("to, to family, family to, next, next family, на, до, в, у, к",),
    "time": (
        "time, setup, setup time, changeover, changeover time, duration, setup duration, час, тривалість, "
        "налагодження, переналагодження, час налагодження, час переналагодження, время, длительность, "
        "наладка, переналадка, время наладки, время переналадки",
    ),
}

PLAN: Phrases = {
    "name": ("name", *(tier.removeprefix("name, ") for tier in JOBS["name"])),
    "machine": (_MACHINE,),
    "position": ("position",),
    "start": ("start", "start time, starts, begin, початок, начало"),
    "end": ("end", "end time, ends, finish, кінець, закінчення, конец, окончание"),
    "start_at": ("start at",),
    "end_at": ("end at",),
    "due_from": ("due from",),
    **{field: (field,) for field in ("duration", "due", "earliness", "tardiness", "cost")},
}

# Words that may stand beside a phrase without changing what it means.
OF_THE_ORDER = _set("order customer замовлення заказа")
QUALIFIERS = OF_THE_ORDER | _set(
    "estimated est planned plan expected standard std required requested needed total job task operation "
    "of the планова плановий орієнтовна очікувана завдання завдань роботи "
    "плановая плановое плановый ожидаемая задания заданий работы"
)
# "Order time" is when the order came, and "Customer name" does not name the job.
VAGUE = _set("time name id no nr number code ref час время назва название номер код")
# With anything beside them, these are more likely a mass or a size: "Weight (kg)".
ONLY_ALONE = _set("weight weights w length d r вага вес")
# The letters of the scheduling literature, which may follow a phrase: "Processing time p_i".
SYMBOLS = _set("i j p pi pj d di dj r ri rj w wi wj h hj")
OUTPUT = _set("units pcs pieces items parts qty rate output speed capacity шт штук од продуктивність")
MONEY = _set("usd eur euro gbp chf pln uah rub грн руб")
NOT_OUTPUT = MONEY | _set("cost costs price wage kwh shifts вартість ціна стоимость цена")
AFTER_A_COST = " (rate|per unit time|per time unit|за одиницю часу|за единицу времени)$"
# With "time" or a unit after them, these are durations: "Bake time", "Labour hours".
KINDS_OF_WORK = _set(
    "machine labor labour man prep preparation bake baking oven print printing build assembly cut cutting "
    "paint painting pick picking pack packing load loading service repair test manufacturing"
)

SHEETS = {
    "jobs": _set("jobs job orders order tasks завдання замовлення роботи задания задачи заказы работы"),
    "machines": _set(
        "machines machine resources lines equipment пристрої верстати машини обладнання лінії "
        "устройства приборы станки машины оборудование линии"
    ),
    "setups": _set("setups setup changeovers changeover налагодження переналагодження наладки переналадки переналадка"),
    "plan": _set("plan schedule план розклад расписание"),
}
TOTALS = "grand total|sub-?total|totals?|sum|разом|всього|усього|підсумок|сума|итого|итог|всего|сумма"
AVERAGES = "average|mean|середнє|среднее"
ANY_MACHINE = frozenset(("any", "all", "*", "будь-який", "будь-яка", "усі", "всі", "любой", "любая", "все"))
BEFORE_FIRST_JOB = frozenset(
    ("start", "(start)", "initial", "first", "none", "(none)", "null", "idle", "початок", "начало")
)
