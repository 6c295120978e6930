"""Planning for all the weathers within a forecast's errors. docs/weather.md explains it."""
