"""Computational experiments: a grid of generated trees and methods, one measured row for each run."""

from critnode.analysis.experiments.scheduler import run_experiment
from critnode.analysis.experiments.spec import Spec, read_spec

__all__ = ["Spec", "read_spec", "run_experiment"]
