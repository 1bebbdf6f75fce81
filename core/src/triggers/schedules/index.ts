export { Cron, type Direction } from "./cron.ts";
export * from "./cursor.ts";
export * from "./dates-allowed.ts";
export { freesSchedule } from "./frees-schedule.ts";
export { MAX_LISTED_DATES, renderTimetable, scheduleOnDates } from "./schedule-on-dates.ts";
export { isOnce, schedule, timetableOf } from "./schedule.ts";
export { cronTimetable, datesBeyond, limitedTo, type Timetable } from "./timetable.ts";
export { DATE_FORMS, firstReached, printDate, readDate, zoneNamed } from "./wall-clock.ts";
