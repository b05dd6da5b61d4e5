import subprocess
import sys
import zipfile

from playwright.sync_api import expect

from tests.browser.driving import ROOT, Server

LAUNCHER = """
import critnode.cli

if __name__ == "__main__":
    print(critnode.__file__, flush=True)
    critnode.cli.main()
"""


def test_a_built_wheel_opens_every_page_from_another_folder(arrive, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    elsewhere.mkdir()
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    launcher = site / "launch.py"
    launcher.write_text(LAUNCHER)
    with Server([sys.executable, launcher], elsewhere) as server:
        # A direct link to a fresh server, before the first page has ever run.
        visitor = arrive(server).open("Check")
        for title in ("What if", "Learn", "Experiments", "Workbench"):
            expect(visitor.go(title).page.get_by_text("Something went wrong")).to_have_count(0)
        assert visitor.canvas().removed() == {"Depot A", "Depot C", "Depot F"}
        assert str(site) in server.log()
        assert "Traceback" not in server.log()
        connections = server.process.net_connections()
        assert {each.laddr.ip for each in connections if each.status == "LISTEN"} == {"127.0.0.1"}
