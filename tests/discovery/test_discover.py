"""A whole discovery takes minutes, so these stop at centres of degree 6."""

from dataclasses import replace

import pytest

from apexbatch.datasets.identity import BUNDLED_FOLDER
from apexbatch.discovery import survivors
from apexbatch.discovery.folder import CHECKPOINT, discover, read_rules
from apexbatch.discovery.search import Options, UnblockableError
from apexbatch.errors import InputError
from apexbatch.formats import dumps, read, read_dataset
from apexbatch.kernels.images import ImageSearch
from apexbatch.kernels.reducibility import certify
from apexbatch.stages import combine_rules, low_degrees
from tests.discharging.context import SerialContext
from tests.samples import sample

OPTIONS = Options(seed=0, max_ring=11, jobs=1)


@pytest.fixture(scope="module")
def rules():
    """The rules that touch degrees 5 and 6."""
    return tuple(rule for rule in read_rules(BUNDLED_FOLDER) if rule.graph.lo[rule.graph.tail(rule.dart)] < 7)


@pytest.fixture(scope="module", autouse=True)
def low_degrees_only():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(survivors, "CARTWHEEL_DEGREES", ())
        yield


@pytest.fixture(scope="module")
def folder(rules, tmp_path_factory):
    out = tmp_path_factory.mktemp("found")
    discover(rules, out, 3, OPTIONS, print)
    return out


def passes(dataset):
    context = SerialContext(dataset)
    return not (context.run(combine_rules).failures or context.run(low_degrees).failures)


def test_the_set_found_passes_the_checks_and_has_only_reducible_images(folder):
    dataset = read_dataset(folder)
    assert passes(dataset)
    assert not passes(replace(dataset, configurations=dataset.configurations[:-1]))
    search = ImageSearch(dataset.configurations)
    verdicts = {certify(island).verdict for i in range(len(search)) for island in search.search(i).islands}
    assert verdicts == {"C", "D"}


@pytest.mark.slow
def test_stopping_and_more_cores_change_nothing(rules, folder, tmp_path):
    def stop(message):
        raise KeyboardInterrupt

    def stop_after_round_one(message):
        return None if message.startswith("round") else stop(message)

    with pytest.raises(KeyboardInterrupt):
        discover(rules, tmp_path, 1, OPTIONS, stop_after_round_one)
    said = []
    resumed = discover(rules, tmp_path, 3, OPTIONS._replace(jobs=2), said.append)
    assert said[0] == "resuming after round 1"
    assert resumed == read_dataset(folder)


def test_a_finished_folder_and_a_foreign_checkpoint_are_refused(rules, folder, tmp_path):
    with pytest.raises(InputError, match="already holds configurations"):
        discover(rules, folder, 3, OPTIONS, print)
    (tmp_path / CHECKPOINT).write_bytes((folder / CHECKPOINT).read_bytes())
    with pytest.raises(InputError, match="another seed"):
        discover(rules, tmp_path, 3, OPTIONS._replace(seed=1), print)
    with pytest.raises(InputError, match="has done 3 rounds"):
        discover(rules, tmp_path, 2, OPTIONS, print)
    (tmp_path / CHECKPOINT).write_bytes((folder / CHECKPOINT).read_bytes()[:-9])
    with pytest.raises(InputError, match="damaged"):
        discover(rules, tmp_path, 3, OPTIONS, print)


def test_rules_that_cannot_work_leave_a_witness(tmp_path):
    with pytest.raises(UnblockableError, match=r"survivor\.cartwheel: no reducible configuration") as caught:
        discover((sample("edge.rule"),), tmp_path, 1, OPTIONS._replace(max_ring=6), print)
    assert caught.value.exit_status == 1
    assert len(read(tmp_path / "survivor.cartwheel").spokes) == 5


def test_rules_that_the_proof_would_refuse_are_refused_first(tmp_path):
    with pytest.raises(InputError, match=r"no \.rule files"):
        read_rules(tmp_path)
    (tmp_path / "left.rule").write_text(dumps(sample("triangle.rule")))
    with pytest.raises(InputError, match=r"left\.rule: its mirror image"):
        read_rules(tmp_path)
