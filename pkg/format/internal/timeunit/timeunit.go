// Package timeunit knows the words for units of time.
package timeunit

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// The units beyond package time's. A day is 24 hours of the machine's time.
const (
	Day  = 24 * time.Hour
	Week = 7 * Day
)

// units go from the longest. Each has its usual name first.
var units = []struct {
	length time.Duration
	words  string
}{
	{Week, "weeks wk wks week woche wochen semaine semaines semana semanas settimane weken 周"},
	{Day, "d day days tag tage tagen jour jours día días dia dias giorno giorni dag dagen dni дн дни дней 天 日"},
	{time.Hour, "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur uren godz ч час часы " +
		"часов часах 小时 時間"},
	{time.Minute, "min mins mn minute minutes minuten minuto minutos minuti minuter minuty мин минуты минут " +
		"минутах 分 分钟"},
	{time.Second, "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundos secondi seconden " +
		"сек 秒"},
	{time.Millisecond, "ms msec millisecond milliseconds"},
}

var byWord = func() map[string]time.Duration {
	lengths := map[string]time.Duration{}
	for _, unit := range units {
		for word := range strings.FieldsSeq(unit.words) {
			lengths[word] = unit.length
		}
	}
	return lengths
}()

// Of returns the unit that a word names, or 0.
func Of(word string) time.Duration {
	return byWord[strings.ToLower(strings.Trim(word, " ."))]
}

// OfColumn is Of for a word that stands over numbers. There "week" means a week's number, and no length.
func OfColumn(word string) time.Duration {
	if NumbersWeeks(word) {
		return 0
	}
	return Of(word)
}

// NumbersWeeks reports whether a word is one for calendar weeks.
func NumbersWeeks(word string) bool {
	return slices.Contains([]string{"week", "wk", "cw", "kw", "woche", "semaine", "semana"}, word)
}

// Name returns a unit's usual name, as in "min" or "15 min".
func Name(length time.Duration) string {
	for _, unit := range units {
		name, _, _ := strings.Cut(unit.words, " ")
		switch {
		case length == unit.length:
			return name
		case length%unit.length == 0:
			return strconv.FormatInt(int64(length/unit.length), 10) + " " + name
		}
	}
	return length.String()
}

// Finest returns the shortest of some units that are not 0, or else 0.
func Finest(lengths ...time.Duration) (finest time.Duration) {
	for _, length := range lengths {
		if length != 0 && (finest == 0 || length < finest) {
			finest = length
		}
	}
	return finest
}
