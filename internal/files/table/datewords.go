package table

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// monthNames gives the ways in which each month's name begins, in English and the other main languages of Europe.
var monthNames = [12]string{
	"january januar jänner janvier enero gennaio januari janeiro stycznia styczeń января январь ocak",
	"february februar février fevrier febrero febbraio februari fevereiro lutego luty февраля февраль şubat",
	"march märz maerz mrz mär mars marzo maart mrt março marca marzec марта mart",
	"april avril abril aprile kwietnia kwiecień апреля апрель nisan",
	"may mai mayo maggio mei maio maj maja мая май mayıs",
	"june juni juin junio giugno junho czerwca czerwiec июня июнь haziran",
	"july juli juillet julio luglio julho lipca lipiec июля июль temmuz",
	"august août aout agosto augustus augusti sierpnia sierpień августа ağustos",
	"september septembre septiembre settembre setembro września wrzesień сентября сентябрь eylül",
	"october oktober octobre octubre ottobre outubro października октября октябрь ekim",
	"november novembre noviembre novembro listopada ноября ноябрь kasım",
	"december dezember décembre decembre diciembre dicembre dezembro grudnia grudzień декабря декабрь aralık",
}

// MonthNamed returns the number of the month that a cell names, or 0.
func MonthNamed(cell string) int { return monthNamed(strings.ToLower(strings.TrimSuffix(cell, "."))) }

func monthNamed(word string) int {
	if utf8.RuneCountInString(word) < 3 || word == "jui" {
		return 0
	}
	for m, names := range monthNames {
		if strings.HasPrefix(names, word) || strings.Contains(names, " "+word) {
			return m + 1
		}
	}
	return 0
}

// fillers are the words in a date that say nothing about it.
const fillers = " monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun" +
	" st nd rd th of de er at utc gmt feira den kl klo г 年 月 日 년 월 일 "

const weekdayNames = " lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miércoles jueves viernes sábado domingo" +
	" lunedì martedì mercoledì giovedì venerdì sabato domenica segunda terça quarta quinta sexta montag dienstag mittwoch" +
	" donnerstag freitag samstag sonntag maandag dinsdag woensdag donderdag vrijdag zaterdag zondag måndag tisdag onsdag" +
	" torsdag fredag lördag söndag 星期一 星期二 星期三 星期四 星期五 星期六 星期日"

// dropWeekday takes a weekday off the words of a date that is whole without it. By itself, "mar" is March and not Tuesday.
func dropWeekday(words []string, numbers int) []string {
	k := slices.IndexFunc(words, func(word string) bool { return len(word) > 1 && strings.Contains(weekdayNames, " "+word) })
	if k >= 0 && numbers+len(words) > 3 {
		return slices.Delete(words, k, k+1)
	}
	return words
}

// halvesOfDay are the words that East Asian clocks put before the hour.
var halvesOfDay = map[string]string{"오전": " am", "오후": " pm", "上午": " am", "下午": " pm", "午前": " am", "午後": " pm"}
