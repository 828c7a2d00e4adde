"""Power cuts by the hundred thousand. `endurance.power_cuts` says what is real in one."""
