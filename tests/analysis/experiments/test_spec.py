import pytest

import critnode
from critnode.analysis.experiments import Spec, read_spec
from critnode.cli.experiment import EXAMPLES

TEXT = '# Größe\nfamilies = ["path", "spider:3"]\nsizes = [20, 10]\nbudgets = [2, "2.50 %"]\nseeds = 2\n'
SPEC = Spec(["path", "spider:3"], [10, 20], [2, "2.5%"], seeds=[1, 2])


def read(tmp_path, content):
    path = tmp_path / "spec.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_spec(path)


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        *(TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace(" ", "\xa0").replace('"path"', "“path”"),
        TEXT.title() + 'time_limit = "60"',
        SPEC.to_toml(),
    ],
)
def test_a_spec_reads_the_same_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == SPEC


def test_every_setting_survives_the_file(tmp_path):
    spec = Spec("star", 9, 1, "greedy", [0], "both", True, 5, 0.25, 1, 3, "min", 0.5, 512)
    assert read(tmp_path, spec.to_toml()) == spec


def test_the_example_in_the_help_is_a_valid_spec(tmp_path):
    assert len(read(tmp_path, EXAMPLES.partition("spec.toml:")[2]).runs()) == 48


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("method = 'greedy'", "'method' is unknown; did you mean methods"),
        ("methods = ['gredy']", "did you mean greedy"),
        ("methods = []", "methods is empty"),
        ("families = 'path:3'", "no shape to set"),
        ("families = 'spider:0'", "number of legs"),
        ("sizes = [1.5]", "sizes has 1.5"),
        ("sizes = [1.000]", "sizes has 1.0"),
        ("sizes = [inf]", "sizes has inf"),
        ("budgets = '101%'", "budgets has '101%'"),
        ("budgets = 0.1", 'such as "2.5%"'),
        ("budgets = 5%", "not valid TOML.*line 3"),
        ("seeds = 0", "at least 1"),
        ("seeds = 20250101", r"write \[20250101\]"),
        ("time_limit = nan", "time_limit is nan"),
        ("important_share = 50", "at most 1"),
        ("separate_budgets = true", 'needs remove = "both"'),
        ("remove = ['nodes']", "remove"),
        ("min_distance = 3\nmax_distance = 2", "least distance exceeds"),
        ("sense = 'max'\nmax_weight = 2", "drop max_weight"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, line, words):
    others = [x for x in ("families = 'path'", "sizes = 5", "budgets = 1") if x.split()[0] != line.split()[0]]
    with pytest.raises(critnode.FormatError, match=f"spec.toml.*{words}"):
        read(tmp_path, "\n".join([*others, line]))


def test_a_missing_setting_or_file_is_named(tmp_path):
    with pytest.raises(critnode.FormatError, match="does not set families, budgets"):
        read(tmp_path, "sizes = 5")
    with pytest.raises(critnode.FormatError, match="Cannot read"):
        read_spec(tmp_path / "absent.toml")


def test_a_share_of_the_weight_is_rounded_up_for_each_kind():
    spec = Spec("random", 21, "10%", remove="both", separate_budgets=True)
    problem = spec.runs()[0].problem()
    assert (problem.budget, problem.node_budget, problem.edge_budget) == (None, 3, 2)
    problem = Spec("random", 30, "50%", remove="edges", max_weight=9, important_share=0.2).runs()[0].problem()
    weights = [weight for *_, weight in problem.graph.edges(data="weight")]
    assert (problem.budget, len(problem.important)) == ((sum(weights) + 1) // 2, 6)
    assert len(set(weights)) > 3
