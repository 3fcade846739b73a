"""The project as a Meson subproject, fetched through a wrap."""

import json
import os
from pathlib import Path
from typing import ClassVar

from outside import Outside, main, run

WRAP = """[wrap-git]
url = {}
revision = HEAD

[provide]
dependency_names = gsignal-cxx
"""


class ASubproject(Outside):
    consumer: ClassVar[Path]
    build: ClassVar[Path]
    log: ClassVar[str]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.consumer = cls.make_consumer()
        (cls.consumer / "subprojects").mkdir()
        (cls.consumer / "subprojects/gsignal-cxx.wrap").write_text(WRAP.format(cls.make_repository().as_uri()))
        cls.build = cls.consumer / "build"
        cls.log = run("meson", "setup", cls.build, cls.consumer, PKG_CONFIG_LIBDIR=cls.only_glib())

    @classmethod
    def only_glib(cls) -> Path:
        """A directory for pkg-config with GObject, what it needs, and nothing else."""
        directory = cls.scratch / "pkgconfig"
        directory.mkdir()
        wanted = ["gobject-2.0"]
        while wanted:
            link = directory / f"{wanted.pop()}.pc"
            if not link.exists():
                os.symlink(f"{run('pkg-config', '--variable=pcfiledir', link.stem).strip()}/{link.name}", link)
                needs = run("pkg-config", "--print-requires", "--print-requires-private", link.stem)
                wanted += [line.split()[0] for line in needs.splitlines()]
        return directory

    def test_serves_a_c_project_with_default_options(self) -> None:
        run("meson", "compile", "-C", self.build)
        self.assert_both_run_on_engine(self.build, self.build / "subprojects/gsignal-cxx/abi")

    def test_builds_the_library_alone(self) -> None:
        targets = json.loads(run("meson", "introspect", "--targets", self.build))
        self.assertCountEqual([target["name"] for target in targets if target["subproject"]],
                              ["gsignal-core", "gsignal-gdb-layout", "gsignal"])

    def test_looks_for_nothing_that_the_tests_or_the_command_need(self) -> None:
        self.assertNotRegex(self.log, r"(?i)(dependency|header) \S*(gtest|capstone|fmt|json|libdw)\S* (found|:)")

    def test_configures_without_a_warning(self) -> None:
        self.assertNotIn("WARNING", self.log)

    def test_is_optimized_cxx20_whatever_the_parent_chooses(self) -> None:
        self.assert_optimized_cxx20(self.build)
        other = self.consumer / "other"
        run("meson", "setup", other, self.consumer, "--force-fallback-for=gsignal-cxx",
            "--buildtype=plain", "-Dcpp_std=c++11", "-Db_ndebug=false")
        self.assert_optimized_cxx20(other)


if __name__ == "__main__":
    main("git")
