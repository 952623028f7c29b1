import pickle
import random

import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline

from gapseq_mzn.sklearn import PatternFeatures

PYTHON = {"engine": "python"}


@pytest.mark.solver
def test_it_learns_an_order_in_a_pipeline_under_cross_validation():
    rng = random.Random(0)
    y = [n % 2 for n in range(60)]
    X = [
        [*rng.choices("abc", k=rng.randint(1, 5)), *("xy" if label else "yx"), rng.choice("abc")]
        for label in y
    ]
    pipeline = make_pipeline(PatternFeatures("30%", max_gap=0), LogisticRegression())
    assert list(cross_val_score(pipeline, X, y, cv=3)) == [1, 1, 1]
    search = GridSearchCV(pipeline, {"patternfeatures__max_size": [1, 2]}, cv=2).fit(pd.Series(X), y)
    assert search.best_params_ == {"patternfeatures__max_size": 2}


def test_it_matches_unseen_sequences_and_survives_clone_and_pickle():
    fitted = PatternFeatures(2, max_gap=1, options=PYTHON).fit(["ab", "acb"])
    assert fitted.get_feature_names_out().tolist() == ["a", "a b", "b"]
    for transformer in (fitted, pickle.loads(pickle.dumps(fitted)), clone(fitted).fit(["ab", "acb"])):
        assert transformer.transform(["azb", "azzb", ""]).toarray().tolist() == [
            [1, 1, 1],
            [1, 0, 1],
            [0, 0, 0],
        ]
    assert fitted.transform(["b"]).toarray().tolist() == [[0, 0, 1]]
    with pytest.raises(NotFittedError):
        clone(fitted).transform(["ab"])


def test_it_mines_with_the_labels_when_a_positive_class_is_named():
    transformer = PatternFeatures(1, options=PYTHON | {"positive": 1, "max_other_support": 0})
    assert transformer.fit(["ab", "ba"], [1, 0]).get_feature_names_out().tolist() == ["a b"]
