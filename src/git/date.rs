//! Writes a commit's time as the git program does, since libgit2 gives only the numbers.

const SECONDS_PER_DAY: i64 = 86_400;
/// The calendar repeats itself after an era of 400 years.
const DAYS_PER_ERA: i64 = 146_097;
/// From 1 March of the year 0 to 1 January 1970.
const DAYS_BEFORE_1970: i64 = 719_468;

/// A time as `2024-03-09 14:05:00 +0100`, from seconds since 1970 and minutes east of Greenwich.
pub fn date(seconds: i64, offset: i32) -> String {
    let local = seconds.saturating_add(i64::from(offset) * 60);
    let day = calendar_day(local.div_euclid(SECONDS_PER_DAY));
    let time = local.rem_euclid(SECONDS_PER_DAY);
    let clock = format!("{:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60);
    let sign = if offset < 0 { '-' } else { '+' };
    let zone = format!("{sign}{:02}{:02}", offset.abs() / 60, offset.abs() % 60);
    format!("{day} {clock} {zone}")
}

/// A day as `2024-03-09`. Years are reckoned from 1 March, so that a leap day comes last.
fn calendar_day(days_since_1970: i64) -> String {
    let days = days_since_1970 + DAYS_BEFORE_1970;
    let day_of_era = days.rem_euclid(DAYS_PER_ERA);
    let year_of_era =
        (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
    let day_of_year = day_of_era - (365 * year_of_era + year_of_era / 4 - year_of_era / 100);
    let months_from_march = (5 * day_of_year + 2) / 153;
    let month = (months_from_march + 2) % 12 + 1;
    let day = day_of_year - (153 * months_from_march + 2) / 5 + 1;
    let year = days.div_euclid(DAYS_PER_ERA) * 400 + year_of_era + i64::from(month <= 2);
    format!("{year}-{month:02}-{day:02}")
}

#[cfg(test)]
mod tests {
    use super::date;

    #[test]
    fn dates() {
        assert_eq!(date(0, 0), "1970-01-01 00:00:00 +0000");
        assert_eq!(date(1_709_251_199, -210), "2024-02-29 20:29:59 -0330");
    }
}
