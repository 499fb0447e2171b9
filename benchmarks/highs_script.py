"""The short script that `plan --papers` is held against: read two CSVs, solve with HiGHS."""

import json
import sys
from pathlib import Path

from benchmarks.conferences import read_papers, read_risks
from benchmarks.rivals import highs

if __name__ == "__main__":
    papers, risks = read_papers(Path(sys.argv[1])), read_risks(Path(sys.argv[2]))
    json.dump(highs(papers, risks, limit=2, penalty=0.01), sys.stdout)
