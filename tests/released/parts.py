"""The documented attributes of each class that describes a part of a scenario."""

PARTS = {
    "Break": "start end",
    "Breakdowns": "every lasts",
    "Buffer": "capacity stock",
    "Changeover": "from_ to cost",
    "Conveyor": "speed spacing",
    "Level": "when weight",
    "Model": "name demand times utility_times options color earliest latest",
    "Order": "number model color options earliest latest",
    "Outage": "station position lasts",
    "Paint": "batch_limit on_limit carry_over",
    "Rules": "keep_mix frozen previous spacing paint level changeovers max_ahead",
    "Shift": "start breaks",
    "Spacing": "option when at_most in_ kind weight station offset busy",
    "Station": "name window length walk workers beside reach turns buffer breakdowns variability",
    "Task": "name station time utility_time when",
    "Team": "name count stations response",
    "Variability": "cv distribution",
}
