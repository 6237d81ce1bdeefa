"""Units of time, in the words that people use for them."""

_WORDS = {
    "s": "s sec secs second seconds с сек секунд секунда секунди секунды секундах секунду",
    "min": "m mn min mins minute minutes хв хвил хвилин хвилина хвилини хвилинах хвилину "
    "м мин минут минута минуты минутах минуту",
    "h": "h hr hrs hour hours г год годин година години годинах годину ч час часа часов часы часах",
    "d": "d day days д дн день дні днів днях доба доби діб добу дня дней дни сут сутки суток",
}
_UNIT_OF = {word: unit for unit, words in _WORDS.items() for word in words.split()}

UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}


def unit_named(word: str) -> str | None:
    return _UNIT_OF.get(word.strip(" .()[]").casefold())
