"""What `record.py` asks of a release. `loose` names the keys of which only the type is promised."""

POLICIES = ("stop", "forced", "free", "side-by-side", "takeover", "andon")
COMMANDS = (
    "init run evaluate simulate optimize validate compare spacing balance yamazumi convert"
    " generate bench schema advise replan"
)
EXAMPLES = "starter engine-line car-plant helpers one-station seven-products unlike-workers"
METHODS = {
    "exact": {"hint": False},
    "annealing": {
        "temperature": 9,
        "final_temperature": 1,
        "cooling": 0.9,
        "patience": 5,
        "reset": False,
        "steps": 9,
    },
    "tabu": {"neighbours": 2, "tenure": 2, "steps": 9, "start": "random"},
    "genetic": {"population": 4, "elites": 1, "generations": 2, "crossover": 0.5, "mutation": 0.1},
    "descent": {"neighbourhood": "2-3sb", "segment": 2, "start": "hc1"},
    "hyper-heuristic": {"regeneration": 3, "replaced": 0.4, "diversifications": 1},
    "grasp": {"candidates": 2},
    "grasp-lp": {"admission": "0.5,1", "iterations": 1},
    "bdp": {"widths": "1,4"},
    **{
        name: {}
        for name in ("goal-chasing", "hc1", "hc2", "hc3", "hc4", "ls-approximate", "ls-exact", "random")
    },
}

SCENARIO = "name policy models demand sequence warnings"
DESCRIBED = (
    f"{SCENARIO} cycle_time time_unit utility_workers units stations orders work outages teams to_json()"
)
SCORE = "sequence metrics objective feasible intervals"
RESULT = f"{SCORE} lower_bound gap status reasons method seed evaluations seconds interrupted history"
ARRAYS, TABLES = "arrival leaving start end work shed taken_over", "intervals stops stints calls"
TRACE = " ".join(f"trace.{name}" for name in f"{ARRAYS} {TABLES}".split())
SEGMENTS = "turn segment puts takes halts responses to_frame()"
REPLICATIONS = " ".join(f"replications.{name}" for name in ("count", "samples", "percentiles", "chances"))
HELPERS = " ".join(
    f"helpers.{name}"
    for name in ("utilisation", "calls", "waited", "lapsed", "mean_wait", "longest_wait", "runs")
)

WORDING = "conclusion notes reasons warnings raises error summary reason read_as unchecked Summary Note"
# A better search may take another way, to another of the sequences that tie.
PROVED = "sequence order_numbers moved metrics evaluations seconds history"
UNPROVED = f"{PROVED} objective intervals lower_bound gap status"
BENCH = "evaluations seconds minimised fingerprint linesim_version"

STORED_BENCH = (
    "bench line.yaml conveyor.yaml cars.yaml scenario-1.yaml tables.yaml roadef written/line.xlsx"
    " --method default,tabu:steps=5 --seeds 2 --evaluations 2000 --jobs 1 --out written/bench.csv"
)
TIMED_BENCH = "bench line.yaml --policy andon --seeds 1 --time-limit 0.5 --jobs 1 --out written/bench.csv"
RULED_BENCH = "bench options.yaml halts.yaml --seeds 1 --evaluations 50 --jobs 1 --out written/ruled.csv"
# The hold and the rush leave one sequence.
REPLAN = "replan small.yaml --plan small-plan.csv --launched 1 --hold sunroof:4 --rush 4:2 --jobs 1"
JOINT_BALANCE = "balance zoned-tasks.yaml --cycle-time 60 --stations 3 --policy forced --jobs 1"
CONVERTED = {
    "options.xlsx": "options.yaml",
    "options.json": "options.yaml",
    "halts.xlsx": "halts.yaml",
    "halts.yaml": "halts.yaml",
    "conveyor.xlsx": "conveyor.yaml",
    "cars.xlsx": "cars.yaml",
    "orders.xlsx": "scenario-1.yaml",
    "sheets.yaml": "sheets/all.yaml",
}
# These make the files that later releases must open. Pictures and pages are not kept.
STORING = [
    "init written/line.yaml",
    "init written/line.xlsx",
    "init written/line.csv",
    "init written/tasks.yaml --example tasks/unlike-workers",
    "convert scenario-1.yaml --out written/orders.json",
    "convert cars.yaml --out written/cars.yaml",
    "convert conveyor.yaml --out written/conveyor.yaml",
    "generate cars --units 6 --out written/generated.yaml",
    "balance tasks.yaml --out written/balanced.yaml",
    "run scenario-1.yaml --out written/orders",
    "run cars.yaml --optimize --out written/cars",
    "run impossible.yaml --out written/impossible",
    "optimize line.yaml --out written/best",
    STORED_BENCH,
    TIMED_BENCH,
    *(f"convert {source} --out written/{name}" for name, source in CONVERTED.items()),
    "init written/teams.xlsx --example teams",
    f"{JOINT_BALANCE} --out written/joint.yaml",
    "run options.yaml --out written/options",
    f"{REPLAN} --out written/replanned",
    RULED_BENCH,
]
# These folders are kept whole, since later releases must know their files by their contents.
FOLDERS = {
    "a-line": "run halts.yaml --replications 3 --jobs 1 --out a-line --format svg",
    "rules-only": "run cars.yaml --out rules-only --format pdf",
    "searched": "optimize small.yaml --jobs 1 --out searched",
    "compared": "compare small.yaml --objectives stoppage,load_deviation --jobs 1 --out compared",
    "advised": "advise small.yaml --jobs 1 --out advised",
    "replanned": f"{REPLAN} --out replanned",
    "balanced": "balance sheets/tasks.csv --stations 2 --jobs 1 --out balanced/line.yaml"
    " --plot balanced/loads.png --diagram balanced/graph.svg --workbook balanced/answer.xlsx",
    "simulated": "simulate halts.yaml --replications 3 --jobs 1 --out simulated --trace simulated/trace.csv",
}


def commands(*lines, loose=""):
    """Run one after the other, in one folder."""
    return {"commands": lines, "loose": loose}


def python(expression, attributes="", loose=""):
    return {"python": expression, "attributes": attributes, "loose": loose}


def again(folder, command="", strangers="notes.txt", loose=""):
    """Run into the release's own folder, with files of a stranger. Without --format, some plots are stale."""
    command = command or FOLDERS[folder].partition(" --format")[0]
    return commands(f"{command} --json", loose=loose) | {"folder": folder, "strangers": strangers.split()}


def scoring():
    for policy in POLICIES:
        yield commands(f"simulate line.yaml --policy {policy} --seed 3 --trace trace.csv --json")
        yield commands(f"simulate line.yaml --policy {policy} --replications 4 --jobs 1 --json")
        yield python(f"simulate(load('line.yaml'), policy='{policy}')", f"{SCORE} order seed {TRACE}")
        if policy != "andon":
            yield commands(f"evaluate line.yaml --policy {policy} --json")
        if policy != "takeover":
            yield python(f"simulate(load('conveyor.yaml'), policy='{policy}', utility_workers=1)", "metrics")
    for arguments in (
        "conveyor.yaml --cycle-time 1.6",
        "cars.yaml --seed 1",
        "cars.yaml --previous result-1.json",
        "scenario-1.yaml --sequence sequence-1.csv",
        "impossible.yaml",
        "line.yaml --sequence sequence.txt --cycle-time 58 --window 75 --objective '[stops, {idle: 2.5}]'",
        "tables.yaml --sequence 72,73,71",
        "by-station.csv --cycle-time 60 --sequence Lux,Base,Base",
        "line.mix --sequence M1,M2,M1",
        "csplib.txt --sequence 0,0,0,1",
        "roadef",
    ):
        yield commands(f"evaluate {arguments} --json")
    yield commands("simulate impossible.yaml --json")
    yield commands("simulate cars.yaml --previous result-1.json --objective hires --json")
    yield commands(
        "simulate line.yaml --policy andon --utility-workers 2 --replications 3 --out spread --json"
    )
    yield commands("run line.yaml --replications 3 --format svg --stations Roof --units 2-4 --json")
    yield commands("run scenario-1.yaml --previous result-1.json --out day --json")
    yield commands("run cars.yaml --out day --json")
    yield commands("run impossible.yaml --json")
    yield commands("validate line.yaml --cases 2 --json", loose="checks")
    yield commands("validate --policy forced --cases 2 --seed 7 --json", loose="checks operations")
    yield python(
        "evaluate(load('line.yaml'), ['Van', 'Lux', 'Base', 'Lux', 'Base'],"
        " policy='forced', objective='idle')",
        SCORE,
    )
    yield python("evaluate_many(load('line.yaml'), np.array([[0, 0, 1, 1, 2], [1, 2, 1, 0, 0]]), 2)")
    yield python(
        "evaluate_many(load('line.yaml'), [[1, 2, 1, 0, 0]], "
        "policy='takeover', objective=['takeovers', 'idle'])"
    )
    yield python("evaluate_many(load('scenario-1.yaml'), [[3, 2, 0], [3, 0, 2]])")
    yield python(
        "simulate(load('cars.yaml'))", f"scenario.name trace.start trace.stops helpers replications {SCORE}"
    )
    yield python("simulate(load('line.yaml')).trace.conveyor_time(np.array([0, 75, 140, 400]))")
    yield python("simulate(load('line.yaml')).trace.conveyor_time(140)")
    yield python(
        "simulate(load('line.yaml'), replications=40, seed=5, jobs=2)", f"{SCORE} {REPLICATIONS} trace.work"
    )
    yield python("simulate(load('line.yaml'), policy='andon', replications=3)", f"{HELPERS} {REPLICATIONS}")
    for plot in ("plot_gantt", "plot_movement"):
        yield python(f"{plot}(simulate(load('line.yaml')), stations=['Roof'], units='2-4')")
        yield python(f"{plot}(simulate(load('line.yaml')), ax := pyplot.subplots()[1]) is ax")


def searching():
    for policy in POLICIES[:-1]:
        yield commands(f"optimize line.yaml --policy {policy} --jobs 1 --json", loose=PROVED)
    for arguments in ("cars.yaml --previous result-1.json", "scenario-1.yaml", "example:seven-products"):
        yield commands(f"optimize {arguments} --json", loose=PROVED)
    yield commands(
        "optimize line.yaml --method exact --set hint=false --seed 2 --out best --json", loose=PROVED
    )
    yield commands("optimize impossible.yaml --json", loose=f"{PROVED} objective lower_bound gap")
    for flags in ("--policy andon --utility-workers 2", "--replications 3", "--engine simulator"):
        yield commands(f"optimize line.yaml {flags} --evaluations 40 --jobs 1 --json", loose=UNPROVED)
    yield commands("run csplib.txt --time-limit 5 --json", loose=f"{PROVED} Model Options")
    yield python(
        "optimize(load('line.yaml'), policy='forced', objective='overload', time_limit=5, seed=4)",
        RESULT,
        PROVED,
    )
    yield python("optimize(load('line.yaml'), progress=lambda share, words: None)", "objective")
    for method, parameters in METHODS.items():
        call = (
            f"optimize(load('line.yaml'), method='{method}', parameters={parameters}, evaluations=30, jobs=1)"
        )
        yield python(call, "method feasible objective", "objective")
    yield commands(
        "compare line.yaml --objectives stoppage,idle@forced --windows 80 --json", loose="sequence rows"
    )
    yield commands(
        "compare line.yaml --sequence Lux,Lux,Van,Base,Base --sequence sequence.txt"
        " --replications 3 --out two --json",
        loose="name",
    )
    yield commands("compare line.yaml --utility-workers 0..1 --replications 3 --json", loose="name")
    yield commands(
        "bench line.yaml cars.yaml --method default --seeds 2 --seed 3 --jobs 1 --json", loose=BENCH
    )


def making():
    yield commands("init --force --json", "init a.xlsx", "init a.csv", loose="line.yaml a.xlsx a.csv")
    yield commands("schema --out line.schema.json")
    yield commands(
        "spacing line.yaml --crews-as-one --window 90 --kind hard --json", "spacing line.yaml --window 90"
    )
    yield commands("yamazumi line.yaml --json", "yamazumi line.yaml --cycle-time 70 --out loads.pdf")
    yield commands(
        "balance tasks.yaml --out out.yaml --allowance 1.2 --end-at-start --plot loads.svg --json",
        "evaluate out.yaml --sequence Desk,Floor,Desk,Desk --json",
        loose="seconds",
    )
    for arguments in ("alwabp.txt", "tasks.IN2 --stations 2", "tasks.alb", "impossible-tasks.yaml"):
        yield commands(f"balance {arguments} --jobs 1 --json", loose="seconds")
    yield commands("balance example:tasks/bicycles --time-limit 0.1 --json", loose="json")
    yield commands(
        "convert times.csv orders.csv --cycle-time 60 --window 80 --policy takeover --out out.json --json",
        "evaluate out.json --sequence 0072,0073,0071 --json",
    )
    for arguments in (
        "line.yaml --utility-workers 3 --objective idle --sequence sequence.txt",
        "by-station.csv --cycle-time 60 --json",
        "by-task.csv --cycle-time 60 --window 70",
        "tables.yaml",
        "line.mix",
        "csplib.txt",
        "roadef",
    ):
        yield commands(f"convert {arguments}")
    for arguments in (
        "--units 3 --stations 2",
        "type-2 --units 6 --models 3 --stations 2 --model-cv 0.2 --station-cv 0.05"
        " --allowance 2 --walk 5 --seed 1",
        "options --units 4 --stations 2 --policy forced --json",
        "cars --units 6 --hard 1 --flexible 1 --seed 2 --out out.yaml --json",
        "workers alwabp.txt --units 4 --models 2",
    ):
        yield commands(f"generate {arguments}")


def loading():
    for name in EXAMPLES.split():
        yield python(f"load('example:{name}')", "policy models demand")
    yield python(
        "load(Path('scenario-1.yaml'), sequence='result-1.json', previous='result-1.json')", SCENARIO
    )
    yield python(
        "load(['times.csv', 'orders.csv'], cycle_time=60, window=70, policy='andon', utility_workers=1)",
        SCENARIO,
    )
    yield python(
        "load({'name': 'Day', 'models': [{'name': 'A', 'demand': 2}]},"
        " sequence=['A', 'A'], objective='mix_deviation')",
        SCENARIO,
    )
    yield python("load('cars.yaml', objective='purges')", "warnings")
    yield python("issubclass(ScenarioError, ValueError)")
    yield python("linesim.__version__", loose="value")


def refusing():
    for line in (
        *(f"{name} misspelt.yaml" for name in COMMANDS.split() if name not in ("generate", "schema")),
        "generate no-such-kind",
        "evaluate absent.yaml",
        "evaluate line.yaml --no-such-flag --help",
        "evaluate line.yaml --sequence Lux,Base",
        "simulate line.yaml --policy no-such-policy",
        "optimize line.yaml --method no-such-method",
        "bench line.yaml --out times.csv",
        "convert times.csv --cycle-time 60 --columns Roof=no-such-role",
        "replan small.yaml --plan small-plan.csv --launched 9",
        "advise cars.yaml",
    ):
        yield commands(line)
    yield python("load('misspelt.yaml')")
    yield python("Buffer(capacity=-1)")
    yield python("Station('Roof', wlak=2)")
    yield python("load('line.yaml').replace(window=-1)")
    yield python("load('line.yaml').model('Lxu')")
    yield python("balance('impossible-tasks.yaml', jobs=1).scenario")
    yield python("evaluate(load('line.yaml'), ['Lux', 'Lxu'])")
    yield python("evaluate_many(load('line.yaml'), [[0, 0, 1, 1, 9]])")


def opening():
    """`convert` prints all that was read from a file."""
    for name in (
        "line.yaml",
        "line.xlsx",
        "orders.json",
        "cars.yaml",
        "conveyor.yaml",
        "generated.yaml",
        "balanced.yaml",
    ):
        yield commands(f"convert written/{name}")
    yield commands("convert written/line.csv --cycle-time 60")
    for name in ("orders.json", "cars.yaml", "conveyor.yaml"):
        yield commands(f"simulate written/{name} --json")
    for name in ("line.yaml", "line.xlsx", "generated.yaml", "balanced.yaml"):
        level = "[name for name, count in zip(line.models, line.demand) for _ in range(count)]"
        yield python(f"(lambda line: evaluate(line, {level}))(load('written/{name}'))", "metrics objective")
    for scenario, folder in (("scenario-1", "orders"), ("cars", "cars"), ("impossible", "impossible")):
        for name in ("result.json", "sequence.csv", "sequence.xlsx"):
            yield commands(f"evaluate {scenario}.yaml --sequence written/{folder}/{name} --json")
    yield commands("evaluate line.yaml --sequence written/best/result.json --json")
    yield commands("convert cars.yaml --previous written/orders/result.json")
    yield commands("evaluate scenario-1.yaml --previous written/cars/result.json --json")
    yield commands("balance written/tasks.yaml --out out.yaml --json", loose="seconds")
    yield commands(f"{STORED_BENCH} --json")
    yield commands(f"{TIMED_BENCH} --json")


def scoring_plants():
    """Work by option, shared stretches, the rules on conditions, buffers, outages, breakdowns and teams."""
    for policy in POLICIES[:-1]:
        yield commands(f"evaluate options.yaml --policy {policy} --json")
    for arguments in (
        "options.yaml",
        "options.yaml --policy side-by-side",
        "options.yaml --policy andon --utility-workers 1",
        "halts.yaml --seed 2",
        "halts.yaml --policy stop",
        "sheets/all.yaml --sequence 0071/1,0072,0073,0071/2",
    ):
        yield commands(f"simulate {arguments} --trace trace.csv --json")
    for arguments in (
        "evaluate options.yaml --sequence 01,05,02,03,04,06",
        "evaluate options.yaml --sequence 01,06,04,05,03,02 --previous result-1.json",
        "evaluate halts.yaml --policy stop",
        "evaluate halts.yaml --policy forced",
        "simulate halts.yaml --replications 5 --seed 1 --jobs 1",
        "simulate halts.yaml --policy stop --replications 5 --jobs 1",
        "simulate halts.yaml --utility-workers 1",
        "spacing options.yaml --kind flexible",
    ):
        yield commands(f"{arguments} --json")
    yield commands("validate options.yaml --cases 2 --json", loose="checks")
    yield commands("optimize options.yaml --jobs 1 --json", loose=PROVED)
    yield commands("optimize halts.yaml --policy stop --jobs 1 --json", loose=PROVED)
    yield python("evaluate_many('options.yaml', [evaluate('options.yaml').order], window=130, cycle_time=58)")
    for keep_mix in (True, "models", False):
        rules = f"(line := load('options.yaml')).replace(rules=line.rules.replace(keep_mix={keep_mix!r}))"
        yield python(f"evaluate({rules}, '01,06,04,05,03,02'.split(','))", "metrics feasible")
    for name in ("plant", "teams", "buffers"):
        yield python(f"load('example:{name}')", "policy units")


def describing():
    """Each part with its defaults, then with every keyword, and then replaced."""
    for least, others in (
        ("Break(start='09:00', end='09:15')", "end='09:30'"),
        ("Breakdowns(every=600, lasts=30)", "lasts=90.5"),
        ("Buffer(capacity=3)", "stock=2"),
        ("Changeover(from_='red', to='not red')", "cost=2.5"),
        ("Conveyor(speed=2, spacing=3)", "speed=2.5"),
        ("Level(when='sunroof')", "weight=2"),
        (
            "Model('Lux')",
            "demand=2, times=[[40, 28], 78], utility_times={'Doors': 58, 'Roof': 70}, options=['sunroof'],"
            " color='red', earliest=1, latest=4",
        ),
        ("Order('007', 'Lux')", "color='red', options=['hitch'], earliest=2, latest=3"),
        ("Outage(station='Roof', position=2, lasts=90)", "position=3"),
        ("Paint()", "batch_limit=3, on_limit='purge', carry_over=False"),
        (
            "Rules()",
            "keep_mix='models', frozen=1, previous=['Lux'], spacing=[Spacing(option='a', at_most=1, in_=2)],"
            " paint=Paint(), level=[{'when': 'a'}], changeovers=[{'from': 'a', 'to': 'b'}], max_ahead=2",
        ),
        ("Shift(start='06:00')", "breaks=[Break(start='09:00', end='09:15')]"),
        ("Spacing(option='sunroof', at_most=1, in_=2)", "in_=3, weight=2"),
        ("Spacing(when='a or b', at_most=1, in_=2)", "kind='flexible', station='Roof', offset=1.5, busy=3"),
        (
            "Station('Roof')",
            "window=70, walk=2, workers=2, beside='Doors', reach=5, turns=2, buffer=Buffer(capacity=2),"
            " breakdowns=Breakdowns(every=600, lasts=30), variability=Variability(cv=0.1)",
        ),
        ("Station()", "name='Roof', length=4"),
        ("Task('Fit', station='Roof', time=34)", "utility_time=40, when='sunroof'"),
        ("Team('Trim', count=2)", "stations=['Roof'], response=8"),
        ("Variability(cv=0.1)", "distribution='normal'"),
    ):
        yield python(f"[part := {least}, part.replace({others}), part == {least}]")
    yield python("[Model(name='Lux'), Order(number='7', model='Lux'), Task(name='Fit', station='A', time=1)]")
    yield python("[Team(name='Trim', count=1), Team(count=0), Task(station='Roof', time=1)]")
    yield python("Move('7', None, 2)", "order from_ to")
    yield python("tuple(Move(order='7', from_=1, to=2))")
    yield python(
        "Scenario(version=1, name='Built', time_unit='s', cycle_time=60, window=70, policy='andon',"
        " layout='separate', end_at_start=False, stations=[Station('Doors', buffer=Buffer(capacity=2)),"
        " {'name': 'Roof'}], models=[Model('Base', times=[50, 48]), Model('Lux', times=np.array([68, 60]))],"
        " work=[Task('Fit', station='Roof', time=20, when='sunroof')],"
        " orders=[Order('1', 'Base'), Order('2', 'Lux', options=['sunroof'])], sequence=['2', '1'],"
        " baseline=['1', '2'], objective={'stoppage': 2}, rules=Rules(max_ahead=1),"
        " utility_workers=[Team('Trim', count=1)], outages=[Outage(station='Roof', position=1, lasts=9)],"
        " variability=Variability(cv=0.1), shift=Shift(start='06:00'))",
        DESCRIBED,
    )
    yield python(
        "Scenario(conveyor=Conveyor(speed=2, spacing=3), stations=[Station(length=4)],"
        " models=[Model('A', demand=1, times=[1.5])]).replace(cycle_time=1)",
        DESCRIBED,
    )
    yield python(
        "load({'tables': ['times.csv', 'orders.csv'], 'columns': {'Roof': 'ignore'}},"
        " cycle_time=60, window=70)",
        "to_json()",
    )
    for source in ("options.yaml", "halts.yaml", "cars.yaml", "sheets/all.yaml"):
        yield python(f"load('{source}')", f"{DESCRIBED} read_as")
    yield python("[load('options.yaml').model(name) for name in ('Estate', 'Saloon white')]")
    yield python("load('options.yaml').rules.replace(max_ahead=None, paint=Paint(batch_limit=2))")
    yield python("load(load('options.yaml').to_json())", "models demand sequence")
    yield python("load('halts.yaml', utility_workers=[Team('All', count=2)])", "teams utility_workers")
    for changes in (
        "window=80, cycle_time=55, name='Longer'",
        "policy='forced', outages=None, utility_workers=None, sequence=None",
        "stations=[each.replace(buffer=None) for each in line.stations], objective=['stops', 'idle']",
        "models=[line.model('Light').replace(demand=1)], sequence=['Light'], outages=[]",
        "sequence=evaluate(line, ['Light'] * 3 + ['Heavy'] * 2, policy='stop')",
    ):
        yield python(f"[(line := load('halts.yaml')).replace({changes}).to_json(), line.units]")
    yield python("schema_keys(schema())")
    yield python("{name: callable(getattr(linesim, name)) for name in linesim.__all__}")
    yield python("ScenarioError('a', 'b', 'c')", "problem mend place")
    yield python("WriteError('a', mend='b')", "problem mend place result")
    yield python(
        "[issubclass(WriteError, ScenarioError), issubclass(Interrupted, Exception),"
        " issubclass(InternalError, AssertionError), issubclass(Replan, Report),"
        " *(issubclass(each, Evaluation) for each in (Run, Result, Report))]"
    )
    yield python("isinstance(raised(lambda: setattr(Buffer(capacity=1), 'stock', 1)), AttributeError)")


def calling():
    """Each function, with the documented attributes of its result."""
    scored = f"{SCORE} order order_numbers warnings scenario.name to_json() to_frame()"
    traced = " ".join(f"trace.{name}" for name in SEGMENTS.split())
    simulated = f"{scored} seed percentiles stop_chance overload_chance utility_workers_needed"
    searched = "lower_bound gap status method evaluations seconds seed interrupted moved reasons replications"
    reported = (
        f"{scored} {searched} percentiles stop_chance overload_chance summary mismatches unchecked files out"
        " engines_agree helpers utility_workers_needed trace.start simulation.metrics"
    )
    yield python("evaluate('options.yaml')", scored)
    yield python("simulate('options.yaml', policy='takeover')", f"{simulated} {TRACE} {traced}")
    yield python("simulate('halts.yaml', seed=2)", f"{simulated} {TRACE} {traced} {HELPERS} helpers.teams")
    yield python("simulate('halts.yaml').trace.conveyor_time(np.array([100, 300, 500]), segment=1)")
    yield python("simulate('line.yaml', policy='forced', replications=3)", simulated)
    yield python(
        "simulate('halts.yaml', replications=4).replications",
        "count samples chances trouble means intervals percentiles objective_samples to_json() to_frame()",
    )
    yield python("[simulate('small.yaml', trace='a.csv').objective, contents(Path('a.csv'))]")
    yield python(
        "optimize('small.yaml', ['3', '1', '4', '2'], jobs=1)",
        f"{SCORE} {searched} order_numbers history to_json()",
        PROVED,
    )
    yield python("evaluate(line := load('options.yaml'), optimize(line, jobs=1))", "objective feasible")
    yield python("run('options.yaml')", f"{reported} search")
    yield python("run('small.yaml', optimize=True, jobs=1)", f"objective {searched} search.status", PROVED)
    yield python(
        "replan('small.yaml', plan='small-plan.csv', launched=1, hold=['sunroof:4'], rush='4:2', jobs=1)",
        f"{reported} moves dropped",
        "evaluations seconds",
    )
    yield python(
        "replan('cars.yaml', plan=evaluate('cars.yaml'), launched=5, rush='Base:6', tolerance=0, jobs=1)",
        "sequence objective moves dropped",
    )
    advised = "objective sequence order_numbers feasible optimal noise changes steps untried interrupted"
    yield python(
        "advise('small.yaml', lengthen=4, relieve=1, steps=2, evaluations=200, jobs=1)",
        f"{advised} summary scenario.name warnings to_json() to_frame() plot()",
        "sequence order_numbers",
    )
    # Changes that gain the same may come in any order.
    for arguments in (
        "'halts.yaml', policy='stop', buffer=1, lengthen=5",
        "'options.yaml', relieve=8",
        "'conveyor.yaml', lengthen=0.1",
    ):
        yield python(
            "{f\"{each['change']} {each['station']}\": [each['objective'], each['gain']]"
            f" for each in advise({arguments}, evaluations=2000, jobs=1).changes}}"
        )
    yield python("advise('conveyor.yaml', lengthen=2, evaluations=50, jobs=1)", "untried")
    compared = (
        "conclusion files seed warnings studies rows metric enough teams replications feasible to_json()"
    )
    yield python(
        "compare('halts.yaml', utility_workers=[0, 1], replications=3, jobs=1)",
        f"{compared} to_frame()",
        "name",
    )
    yield python(
        "compare(line := load('halts.yaml'), line.replace(name='Calm', outages=None),"
        " replications=3, jobs=1)",
        f"{compared} to_frame() figures()",
    )
    yield python(
        "compare('small.yaml', objectives=['stoppage', 'mix_deviation'], windows=[70, 74], jobs=1)",
        compared,
        "sequence order_numbers rows",
    )
    yield python(
        "validate('halts.yaml', policy='stop', cases=2, seed=1)",
        "cases operations policies checks mismatches failing saved seed interrupted summary warnings agree"
        " to_json()",
        "checks",
    )
    yield python(
        "bench('small.yaml', methods=['default'], seeds=2, evaluations=50, jobs=1)",
        "resumed methods table plot interrupted warnings runs rows failed to_json() to_frame()",
        BENCH,
    )
    yield python(
        "spacing('line.yaml', kind='flexible', crews_as_one=True, window=90)",
        "spacing basis new_options notes warnings to_json() to_frame()",
    )
    yield python(
        "yamazumi('options.yaml')",
        "cycle_time stations out scenario.name warnings to_json() to_frame() plot()",
    )
    balanced = (
        "cycle_time lower_bound gap status stations seconds seed interrupted objective sequence metrics"
    )
    yield python(
        "balance('tasks.yaml', allowance=1.5, end_at_start=True, policy='forced', jobs=1)",
        f"{balanced} warnings scenario.to_json() to_json() to_frame()",
        "seconds",
    )
    yield python("convert(['times.csv', 'orders.csv'], cycle_time=60, window=70)", "to_json()")
    yield python("generate('options', units=4, stations=2, seed=1)", "to_json()")
    yield python("[str(init('a.yaml', example='buffers', force=True)), load('a.yaml').units]")
    for name in ("a.yaml", "a.json", "a.xlsx"):
        yield python(f"[save(load('halts.yaml'), '{name}'), load('{name}').to_json()][1]")
    for function, arguments in {
        "simulate": "'halts.yaml', replications=3",
        "optimize": "'small.yaml', jobs=1",
        "run": "'small.yaml'",
        "replan": "'small.yaml', plan='small-plan.csv', launched=1, jobs=1",
        "advise": "'small.yaml', jobs=1",
        "compare": "'halts.yaml', utility_workers=[0, 1], replications=3, jobs=1",
        "validate": "'small.yaml', cases=2",
        "bench": "'small.yaml', seeds=1, jobs=1",
        "balance": "'tasks.yaml', jobs=1",
        "generate": "units=3",
    }.items():
        yield python(f"followed({function}, {arguments})")
        call = f"{function}({arguments}, stop=stopped())"
        if function in ("simulate", "compare"):
            yield python(f"isinstance(raised(lambda: {call}), Interrupted)")
        elif function in ("advise", "validate", "bench"):
            yield python(call, "interrupted")
    yield python("optimize('example:engine-line', jobs=1, stop=stopped())", "interrupted feasible")


def reading_tables():
    for arguments in (
        "sheets/all.yaml",
        "sheets/odd.yaml",
        "sheets/odd.csv --cycle-time 60 --window 70 --columns A1=model"
        " --columns Lot=demand --columns odd.csv!Price=ignore",
        "sheets/export.csv --cycle-time 60 --window 70",
        "sheets/orders.csv",
        "sheets/stations.csv sheets/work.csv sheets/orders.csv --cycle-time 60",
    ):
        yield commands(f"convert {arguments}")
    yield python(
        "load('times.csv', cycle_time=60, window=70, sequence=['Lux'], columns={'Roof': 'ignore'})",
        "to_json() read_as",
    )
    for arguments in (
        "sheets/workers.csv --columns Job=task --columns Anna=worker --columns Ben=worker",
        "sheets/tasks.csv --cycle-time 54 --no-end-at-start --policy stop",
        "zoned-tasks.yaml",
    ):
        yield commands(f"balance {arguments} --jobs 1 --out out.yaml --json", loose="seconds")
    yield commands(f"{JOINT_BALANCE} --json", loose="seconds sequence metrics")
    for name, source in CONVERTED.items():
        yield commands(f"convert {source} --out out.{name.partition('.')[2]}")
        yield commands(f"convert written/{name}")
    yield python("load('written/teams.xlsx')", "teams stations demand policy")
    yield commands("evaluate written/joint.yaml --json")
    for name in ("result.json", "sequence.csv", "sequence.xlsx"):
        yield commands(f"evaluate options.yaml --sequence written/options/{name} --json")
        yield python(
            f"replan('small.yaml', plan='written/replanned/{name}', launched=2, jobs=1)",
            "order_numbers objective moves dropped",
        )
    yield commands("evaluate options.yaml --previous written/options/result.json --json")
    yield commands(f"{RULED_BENCH} --json")


def overwriting():
    # A stranger's file stays even if it has the name of one of our plots.
    yield again("a-line", strangers="notes.txt convergence.png")
    yield again("rules-only")
    yield again("searched", loose=f"{PROVED} orders")
    yield again("compared", loose="sequence order_numbers rows")
    yield again("advised", loose="sequence order_numbers")
    yield again("replanned", loose="evaluations seconds")
    yield again("balanced", loose="seconds")
    yield again("simulated")
    # Another search removes all that it does not write, and a simulation leaves the sequence and its plots.
    for folder in ("a-line", "replanned", "compared"):
        yield again(folder, f"optimize small.yaml --jobs 1 --out {folder}", loose=f"{PROVED} orders")
    yield again("rules-only", "simulate halts.yaml --replications 3 --jobs 1 --out rules-only")
    # A stranger's file with a name that is needed sends all the new files to another folder.
    yield again("replanned", strangers="sequence.csv", loose="evaluations seconds")
    yield again("searched", strangers="result.json", loose=f"{PROVED} orders")
    yield again("compared", strangers="report.html", loose="sequence order_numbers rows")
    yield again("simulated", strangers="distribution.png")


QUESTIONS = [
    *scoring(),
    *searching(),
    *making(),
    *loading(),
    *opening(),
    *scoring_plants(),
    *describing(),
    *calling(),
    *reading_tables(),
    *overwriting(),
]
REFUSALS = list(refusing())
