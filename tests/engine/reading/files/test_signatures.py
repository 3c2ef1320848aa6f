import bz2
import gzip
import io
import lzma
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.io

from engine import InputError, read_series

R_OBJECT = b"X\n\x00\x00\x00\x03\x00\x04\x02\x02\x00\x03\x05\x00\x00\x00\x00\x05UTF-8"


def written_by(write):
    write(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (gzip.compress(b"RDX3\n" + R_OBJECT), "R data.*write.csv"),
        (gzip.compress(R_OBJECT), "R data.*write.csv"),
        (bz2.compress(b"RDX3\n" + R_OBJECT), "write.csv"),
        (lzma.compress(b"RDX3\n" + R_OBJECT), "write.csv"),
        (pickle.dumps([1.5, 2.5]), "pickle"),
        (written_by(lambda file: np.save(file, [1.5])), "NumPy"),
        (written_by(lambda file: scipy.io.savemat(file, {"y": [1.5]})), "writetable"),
        (written_by(pd.DataFrame({"y": [1.5]}).to_feather), "Feather"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_format_is_named_with_the_way_to_export_it(data, advice):
    with pytest.raises(InputError, match=advice):
        read_series(data)


@pytest.mark.parametrize("name", ["X", "B", "CDF", "RDX2", "PAR", "MATLAB 5.0"])
def test_a_header_that_resembles_a_signature_is_text(name):
    assert read_series(f"{name}\n2\n7\n3\n".encode()).tolist() == [2, 7, 3]
