"""Draws the commonest long routes through examples/visits.csv, into top-patterns.svg."""

import matplotlib.pyplot as plt

import gapseq_mzn

top = gapseq_mzn.mine("examples/visits.csv", top_k=8, min_size=3, max_gap=1, max_delay="5m", closed=True)
frame = top.to_pandas()[::-1]

figure, axes = plt.subplots(figsize=(8, 3.2), layout="constrained")
axes.bar_label(axes.barh(frame["items"].map(" → ".join), frame["support"], color="#0072B2"), padding=3)
axes.set_xlabel("visits, of 150")
axes.spines[["top", "right"]].set_visible(False)
with plt.rc_context({"svg.fonttype": "none"}):
    figure.savefig("top-patterns.svg", metadata={"Date": None, "Creator": None})
