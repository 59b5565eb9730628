"""Pictures of what the model has learnt, and of one explanation."""

from typing import TYPE_CHECKING

import numpy as np

from msvrp.learning.explanation import Explanation
from msvrp.learning.feature_names import MEANINGS, NAMES
from msvrp.report.plot import new_figure, render

if TYPE_CHECKING:
    from msvrp.learning.study import Study

_SHOWN = 15
_UP, _DOWN = "#d1495b", "#2e6f9e"
_DEPENDENCES = (("S07", "S19"), ("S20", "S18"))


def summary_plot(study: "Study") -> bytes:
    """SHAP importance beside the beeswarm."""
    import shap

    names = list(study.importances)[:_SHOWN]
    columns = [NAMES.index(name) for name in names]
    figure = new_figure(12, 6)
    bars, swarm = figure.subplots(1, 2, width_ratios=[2, 3])
    labels = [f"{MEANINGS[name]}, {name}" for name in names]
    bars.barh(labels, [study.importances[name].shap for name in names], color=_DOWN)
    bars.set(xlabel="mean absolute SHAP value", ylim=(_SHOWN, -1))
    values = shap.Explanation(
        study.shap_values[:, columns], data=study.test.table[:, columns], feature_names=names
    )
    shap.plots.beeswarm(values, _SHOWN, ax=swarm, s=4, show=False, plot_size=None)
    swarm.set_xlabel("SHAP value, in log-odds of optimal")
    return render(figure, "png", dpi=110)


def dependence_plot(study: "Study") -> bytes:
    figure = new_figure(11, 5)
    for axes, (name, partner) in zip(figure.subplots(1, 2), _DEPENDENCES, strict=True):
        column, tints = NAMES.index(name), study.test.table[:, NAMES.index(partner)]
        low, high = np.percentile(tints, [5, 95])
        x, y = study.test.table[:, column], study.shap_values[:, column]
        dots = axes.scatter(x, y, s=4, c=tints, cmap="coolwarm", vmin=low, vmax=high)
        axes.set(xlabel=f"{name}: {MEANINGS[name]}", ylabel=f"SHAP value of {name}")
        figure.colorbar(dots, label=f"{partner}: {MEANINGS[partner]}")
    return render(figure, "png", dpi=110)


def importance_plot(study: "Study") -> bytes:
    figure = new_figure(10, 6.5)
    titles = ("mean absolute SHAP value", "ANOVA F", "impurity importance")
    measures = zip(*study.importances.values(), strict=True)
    panels = figure.subplots(1, 3, sharey=True)
    for axes, title, values in zip(panels, titles, measures, strict=True):
        axes.barh(list(study.importances), values, color=_DOWN)
        axes.set(xlabel=title, ylim=(len(NAMES), -1))
    return render(figure, "png", dpi=110)


def waterfall_plot(explanation: Explanation, file_format: str) -> bytes:
    """From the base value at the bottom to the solution's log-odds at the top."""
    pushes = explanation.shap_values
    names = sorted(pushes, key=lambda name: abs(pushes[name]))
    rest, shown = names[:-_SHOWN], names[-_SHOWN:]
    steps = np.array([sum(pushes[name] for name in rest), *(pushes[name] for name in shown)])
    labels = [f"{len(rest)} other features"]
    labels += [f"{MEANINGS[name]}: {name} = {explanation.features[name]:.4g}" for name in shown]
    figure = new_figure(10, 6)
    axes = figure.subplots()
    starts = explanation.base_value + np.cumsum(steps) - steps
    bars = axes.barh(labels, steps, left=starts, color=[_UP if s > 0 else _DOWN for s in steps])
    axes.bar_label(bars, [f"{step:+.2f}" for step in steps], padding=3)
    axes.axvline(explanation.base_value, color="0.6", linestyle=":", label="base value")
    axes.axvline(explanation.log_odds, color="0.2", linestyle="--", label="this solution")
    axes.use_sticky_edges = False
    axes.margins(x=0.15, y=0.03)
    axes.set(xlabel="log-odds of optimal", title=f"Looks optimal: {explanation.probability:.1%}")
    figure.legend(loc="outside lower right", ncols=2, frameon=False)
    return render(figure, file_format)
