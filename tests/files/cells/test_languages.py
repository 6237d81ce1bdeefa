from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dueline import InputError
from dueline.files.cells.dates import parse_timestamp
from dueline.files.cells.durations import parse_duration
from dueline.files.cells.headers import Vocabulary, has_word, tokenize
from dueline.files.cells.lexicon import get_meanings, get_phrases, get_words, index_words, load_languages
from dueline.files.cells.table import CellError
from dueline.files.cells.weekdays import find_weekdays, translate_hours
from dueline.model.hours import format_hours, parse_hours
from dueline.model.zones import to_wall_seconds

ENGLISH = load_languages()["en"]
HEADER_TABLES = ["jobs", "machines", "setups", "calendar", "downtime"]
LISTS = {
    "de": ("cp1252", "Auftrags-Nr.;Geplante Dauer (Std.);Fälligkeit;Maschine", "Fräse"),
    "es": ("cp1252", "Nº de pedido;Duración en horas;Fecha de entrega;Máquina", "Cizalla ñ"),
    "pt": ("cp1252", "Nº da ordem;Duração (horas);Data de entrega;Máquina", "Prensa 2ª"),
    "fr": ("cp1252", "N° d'OF;Durée prévue (heures);Date d’échéance;Ressource", "Étuve"),
    "it": ("cp1252", "Commessa;Tempo di lavorazione (ore);Data di consegna;Macchina", "Unità 1"),
    "nl": ("cp1252", "Ordernummer;Bewerkingstijd (uur);Leverdatum;Machine", "Zaag één"),
    "pl": ("cp1250", "Nr zlecenia;Czas trwania [godz.];Termin;Maszyna", "Giętarka"),
    "tr": ("cp1254", "İŞ EMRİ NO;islem_suresi_saat;Teslim Tarihi;Tezgâh", "Taşlama"),
    "zh": ("gb18030", "订单号;计划加工时间（小时）;交货日期;设备名称", "车床"),
    "zh-traditional": ("cp950", "訂單編號;加工時間(小時);交貨期;機台", "車床"),
    "ja": ("cp932", "受注番号;作業時間【時間】;納期;設備名", "旋盤"),
    "ko": ("cp949", "주문 번호;예상 작업 시간(시간);납기일;설비명", "선반"),
    "uk": ("cp1251", "№ замовлення;Тривалість, год;Термін;Верстат", "Прес"),
    "ru": ("koi8-r", "Заказ;Длительность, час;Срок;Станок", "Пресс"),
}


@pytest.mark.parametrize("language", LISTS)
@pytest.mark.parametrize("in_utf8", [True, False])
def test_a_job_list_in_each_language_and_its_code_page(desk, language, in_utf8):
    page, header, machine = LISTS[language]
    problem = desk.read(f"{header}\nA7;1,5;12;{machine}\n".encode("utf-8" if in_utf8 else page))
    assert (problem.name, problem.machine_names, problem.unit) == (("A7",), (machine,), "h")
    assert (problem.durations.ravel().tolist(), problem.due.tolist()) == ([1.5], [12])


@pytest.mark.parametrize("table", HEADER_TABLES)
def test_no_header_means_two_things(table):
    fields = {}
    for field, tiers in get_phrases(table).items():
        for phrase in filter(None, ", ".join(tiers).split(", ")):
            fields.setdefault(phrase, set()).add(field)
    assert {phrase: found for phrase, found in fields.items() if len(found) > 1} == {}
    assert [phrase for phrase in fields if " ".join(tokenize(phrase)) != phrase] == []


@pytest.mark.parametrize("table", ["units", "job_states", "machine_states"])
def test_no_unit_or_state_means_two_things(table):
    assert sum(len(get_words(f"{table}.{key}")) for key in ENGLISH[table]) == len(get_meanings(table))


def keys_of(table, path=""):
    for key, entry in table.items():
        yield path + key
        if isinstance(entry, dict):
            yield from keys_of(entry, f"{path}{key}.")


@pytest.mark.parametrize("language", load_languages())
def test_every_key_is_one_that_english_lists(language):
    assert set(keys_of(load_languages()[language])) <= set(keys_of(ENGLISH))


@pytest.mark.parametrize("language", [each for each in load_languages() if len(each) == 2])
def test_each_language_has_the_fields_of_a_workshop(language):
    paths = [f"jobs.{field}" for field in ENGLISH["jobs"] if field not in ("machine_type", "status")] + [
        "shared.status"
    ]
    paths += [
        f"{table}.{key}" for table in ("hints", "sheets", "job_states", "machine_states") for key in ENGLISH[table]
    ]
    assert [path for path in paths if not get_words(path, language)] == []


def test_no_word_is_both_yes_and_no():
    assert set(get_words("cells.yes")) & set(get_words("cells.no")) == set()


@pytest.mark.parametrize(
    ("header", "topic"),
    [
        ("Spannzeit", "times"),
        ("Werkzeugnummer", "tools"),
        ("liczba_pracowników", "operators"),
        ("模具编号", "tools"),
        ("Vardiyası", "shifts"),
    ],
)
def test_a_hint_may_be_part_of_a_longer_word(header, topic):
    assert [each for each in ENGLISH["hints"] if has_word(header, f"hints.{each}")] == [topic]


@pytest.mark.parametrize("header", ["Terminal", "Format", "Turning", "Temporary", "Limited", "Stator", "Molded"])
def test_an_english_word_holds_no_hint_of_another_language(header):
    assert [each for each in ENGLISH["hints"] if has_word(header, f"hints.{each}")] == []


def test_no_month_means_two_things_and_weekdays_are_complete():
    for language in load_languages():
        assert index_words("times.months", language).items() <= index_words("times.months").items()
        assert set(index_words("times.months", language).values()) in (set(), set(range(12)))
        assert set(index_words("times.weekdays", language).values()) in (set(), set(range(7)))


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        *(("Dauer Std", "h"), ("Bearbeitungszeit in Tagen", "d"), ("Durée (j)", "d"), ("Süre (dk)", "min")),
        *(("加工时间分钟", "min"), ("Sollstunden", "h"), ("horas_maquina_previstas", "h"), ("Machine-uren", "h")),
        *(("Horas estimadas", "h"), ("Processing time (j)", None), ("Run time std", None)),
    ],
)
def test_the_units_of_durations(header, unit):
    found = Vocabulary(get_phrases("jobs")).look_up(header)
    assert (found.field, found.unit) == ("duration", unit)


@pytest.mark.parametrize(
    "header",
    [
        *("Tag", "Hora", "Heure", "Saat", "Dia", "Std", "Gun", "Gewicht", "Peso", "Poids", "Kunde", "Auftragsdatum"),
        *("Fecha de pedido", "Nombre del cliente", "实际加工时间", "订单时间", "受注日", "作業区分", "고객명"),
    ],
)
def test_words_that_only_look_like_a_field(header):
    assert Vocabulary(get_phrases("jobs")).look_up(header) is None


@pytest.mark.parametrize(
    "cell",
    [
        *("Di., 2. März 2027 um 18:30 Uhr", "2. Mrz. 2027 18.30", "02.03.2027, 18:30 Uhr", "2 Maerz 2027 18:30"),
        *("martes, 2 de marzo de 2027 a las 6:30 p. m.", "mar 2 mar 2027 18:30", "mar, 02/03/2027 18:30"),
        *("terça-feira, 2 de março de 2027 às 18h30", "mardi 2 mars 2027 à 18 h 30", "2 marzo 2027 ore 18:30"),
        *("di 2 mrt. 2027 om 18u30", "2 marca 2027 r., godz. 18:30", "2 Mart 2027 Salı 18:30", "Mar 2 2027 6:30pm"),
        *("2027年3月2日 18时30分", "2027/3/2 下午6:30", "2027年03月02日(火) 午後6時半", "令和9年3月2日 18:30"),
        *("2027년 3월 2일 화요일 오후 6시 30분", "2027. 3. 2. 오후 6:30:00", "вт, 2 березня 2027 р. о 18:30"),
        *("02.03.2027г. в 18:30", "Tuesday, March 2nd, 2027 at 6:30 P.M.", "2nd of March 2027 18:30"),
    ],
)
def test_dates_as_each_country_writes_them(cell):
    stamp = parse_timestamp(cell, "dmy")
    assert stamp.midnight + stamp.time == to_wall_seconds(datetime(2027, 3, 2, 18, 30))


def test_dates_with_a_short_year_first_or_with_no_marks(desk):
    def dues(header, *cells, **options):
        return desk.read(
            "\n".join([f"hours,{header}", *(f"1,{cell}" for cell in cells)]), start="2027-04-05", **options
        )

    assert dues("納期", "27/04/06", "27/4/7 6:00").due.tolist() == [48, 54]
    assert dues("due", "27.04.06", date_order="ymd").due.tolist() == [48]
    assert dues("納期", "4/16/27").due.tolist() == [288]
    assert dues("due", "20270406", "20270407 0600", "20270407060000", "00000000", due="9").due.tolist() == [
        48,
        54,
        54,
        9,
    ]
    assert dues("due (h)", "20270406").due.tolist() == [20270406]
    assert "year first" in desk.refusal("hours,due\n1,06/04/2027\n", date_order="ymd")


@pytest.mark.parametrize(
    "header", ["Dauer / Duration (h)", "Durée (h) - Duration", "加工时间 Hours", "Run time 작업시간(h)"]
)
def test_a_header_in_two_languages(header):
    assert Vocabulary(get_phrases("jobs")).look_up(header)[::2] == ("duration", "h")


def test_a_lone_foreign_word_among_english_headers(desk):
    problem = desk.read("Job,Duration,TR\nA,1,5\n")
    assert (problem.durations.tolist(), problem.warnings) == ([1], ())
    assert desk.read("Auftrag,Dauer,TR\nA,1,5\n").durations.tolist() == [6]
    assert desk.read("Job,Dauer,Due\nA,1,5\n").durations.tolist() == [1]
    problem = desk.read("Job,Duration,Due,Termin\nA,1,5,9\n")
    assert (problem.due.tolist(), len(problem.warnings)) == ([5], 1)


def test_a_weekday_before_a_date_does_not_hide_its_order(desk):
    assert "--date-order" in desk.refusal("hours;due\n1;Di. 02.03.2027\n")


@pytest.mark.parametrize(
    ("cell", "hours"), [("18:30 Uhr", 18.5), ("8 Uhr", 8), ("오전 12:30", 0.5), ("午後0時", 12), ("下午3点半", 15.5)]
)
def test_times_of_day(cell, hours):
    assert parse_timestamp(cell, None) == (None, hours * 3600, None)


@pytest.mark.parametrize(
    "cell",
    [
        *("1 Std. 30 Min.", "1,5 Stunden", "1 hora y 30 minutos", "1 heure et 30 minutes", "1 ora e 30 minuti", "90'"),
        *(
            "1 uur 30",
            "1 godz. 30 min",
            "1 sa 30 dk",
            "1小时30分钟",
            "1時間半",
            "1시간 30분",
            "90分",
            "1h30",
            "1:30 hrs",
        ),
    ],
)
def test_durations_as_each_country_writes_them(cell):
    assert parse_duration(cell, ",") == (5400, True)
    assert parse_timestamp(cell, None) is None


@pytest.mark.parametrize(
    "text",
    [
        *("Mo-Do 7:30-16:00 Uhr", "Montag bis Donnerstag von 7.30 bis 16.00", "de lunes a jueves de 7:30 a 16:00"),
        *(
            "L-J 07:30-16:00",
            "2ª a 5ª das 7h30 às 16h",
            "du lundi au jeudi de 7h30 à 16h",
            "lun-gio dalle 7:30 alle 16",
        ),
        *("ma t/m do 7u30-16u", "pon.-czw. od 7:30 do 16:00", "Pzt-Per 07.30-16.00", "周一至周四 7:30-16:00"),
        *("月～木 7時30分～16時", "월~목 07:30~16:00", "с пн по чт с 7:30 до 16:00", "Mon thru Thu 0730-1600"),
        *("Mon/Tue/Wed/Thu 07:30:00-16:00:00", "täglich 7:30-16; Fr-So geschlossen"),
    ],
)
def test_hours_as_each_country_writes_them(text):
    assert format_hours(parse_hours(translate_hours(text))) == "Mon-Thu 07:30-16:00"


def test_round_the_clock(desk):
    assert desk.read("hours\n1\n", hours="24/5").clock.hours == "Weekdays 00:00-24:00"
    assert translate_hours("Mo-Sa 24h") == "Mon-Sat 00:00-24:00"


def test_a_weekday_that_differs_by_language_is_settled_by_the_others_or_refused():
    assert find_weekdays(["Mi", "Do", "Sonntag", "soon"]) == {"Mi": [2], "Do": [3], "Sonntag": [6]}
    assert find_weekdays(["Lu-Mi", "Do"]) == {"Lu-Mi": [0, 1, 2], "Do": [6]}
    assert find_weekdays(["Do"]) == {}
    with pytest.raises(InputError, match="one language to another"):
        translate_hours("Do 8-12")


PIECES = [
    "2027",
    "3",
    "18",
    "30",
    "24",
    "0",
    "年",
    "月",
    "日",
    "時",
    "分",
    "半",
    "午後",
    "令和",
    "mar",
    "de",
    "h",
    "'",
    "Mo",
]


@given(st.lists(st.sampled_from([*PIECES, *" -.:,/()~", "bis", "時間", "y"]), max_size=12).map("".join) | st.text())
def test_any_text_gives_a_value_or_a_refusal(text):
    for parse in (
        lambda: parse_timestamp(text, None),
        lambda: parse_duration(text, "."),
        lambda: translate_hours(text),
    ):
        try:
            parse()
        except (CellError, InputError) as refusal:
            assert refusal.args[-1].endswith(".")  # noqa: PT017
    assert find_weekdays([text]).keys() <= {text}
    assert "" not in tokenize(text)
