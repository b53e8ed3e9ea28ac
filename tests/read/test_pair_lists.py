"""Lists of pairs as the field's tools write them."""

from itertools import combinations

import numpy as np
import pytest

from support import read, refused, run

GENOME = """FID1 IID1 FID2 IID2 RT EZ Z0 Z1 Z2 PI_HAT PHE DST PPC RATIO
A 1 A 2 OT 0 1.0 0.0 0.0 0.25 -1 0.75 0.5 2.0
A 1 B 1 UN NA 1.0 0.0 0.0 0.5 -1 0.5 0.5 2.0
A 2 B 1 UN NA 1.0 0.0 0.0 0.75 -1 0.25 0.5 2.0
"""
HIT = "{}\t{}\t{}\t100\t5\t0\t1\t100\t1\t100\t1e-50\t{}\n"
HITS = "".join(
    HIT.format(*hit)
    for hit in [("a", "b", 90, 200), ("a", "b", 99, 30), ("a", "c", 80, 150), ("b", "c", 70, 99)]
)
TRIO = "a,b,{}\na,c,{}\nb,c,{}\n"


def messages(folder, content, *options):
    (folder / "input").write_text(content)
    return run(folder / "input", folder / "out.bin", "--convert", "--quiet", *options).stderr


@pytest.mark.parametrize("column", ["DST", "dst", "12"])
def test_families_tell_repeated_individuals_apart(tmp_path, column):
    delta, labels = read(tmp_path, GENOME, "--value-column", column, "--similarity=1")
    assert (list(delta), labels) == ([0.25, 0.5, 0.75], ["A_1", "A_2", "B_1"])


@pytest.mark.parametrize(
    ("content", "options", "says"),
    [
        (GENOME, ["--similarity=1"], "--value-column"),
        (GENOME, ["--value-column=DST"], "--similarity 1"),
        (GENOME, ["--value-column=IID2"], "IID2"),
        (GENOME, ["--value-column=15"], "up to 14"),
        (GENOME.replace(" NA", "", 1), ["--value-column=DST", "--similarity=1"], "line 3"),
        (HITS, [], "--similarity 100"),
        ("# DIAMOND v2.1.8\n# Fields: Query ID, Subject ID, Identity\n" + HITS, [], "pident"),
        ("INDV1,INDV2,N_AaAa,RELATEDNESS_PHI\n" + TRIO.format("9,.1", "8,.2", "7,.3"), [], "0.5"),
        ("x,y,distance\n" + TRIO.format("#DIV/0!", 4, 5), [], "line 2, field 3"),
        ("x,y,n,fst\n" + TRIO.format("9,0.1", "8,0.2", "7,0.3"), [], "--value-column"),
        ("x,y,percent_identity\n" + TRIO.format(9, 8, 7), [], "--similarity 100"),
        ("#mega\n#a\n#b\n#c\n1 2\n3\n", ["--value-column=3"], "leave out --value-column"),
    ],
)
def test_a_doubtful_column_is_refused(tmp_path, content, options, says):
    assert says in refused(tmp_path, content, *options)


@pytest.mark.parametrize("other", ["--metric=euclidean", "--input-format=phylip"])
def test_a_value_column_is_for_pairs_alone(tmp_path, other):
    assert "--value-column" in refused(tmp_path, GENOME, "--value-column=DST", other, status=2)


@pytest.mark.parametrize(
    "content",
    ["x,y,count\n" + TRIO.format(9, 8, 7), "x,y,loci,fst\n" + TRIO.format("9,.1", "8,.2", "7,.3")],
)
def test_a_count_is_fitted_only_with_a_warning(tmp_path, content):
    assert "may be a count" in messages(tmp_path, content)
    assert not messages(tmp_path, content, "--value-column=3")


TWO_VALUES = TRIO.format(".1,.4", ".2,.5", ".3,.6")


@pytest.mark.parametrize(
    ("header", "taken"),
    [
        ("x,y,distance,dist2\n", 3),
        ("x,y,distance,dissimilarity\n", 3),
        ("from,to,braycurtis,jaccard\n", 3),
        ("from,to,jaccard,braycurtis\n", 3),
        ("pop1,pop2,fst,distance\n", 4),
        ("x,y,fst,ani\n", 3),
        ("", 3),
    ],
)
def test_a_choice_between_two_columns_is_warned_of(tmp_path, header, taken):
    content, values = header + TWO_VALUES, {3: [0.1, 0.2, 0.3], 4: [0.4, 0.5, 0.6]}
    (warning,) = [line for line in messages(tmp_path, content).splitlines() if "--value-" in line]
    assert f"taken from field {taken}" in warning
    assert f"may be in field {7 - taken}" in warning
    assert list(read(tmp_path, content)[0]) == values[taken]
    assert "--value-column" not in messages(tmp_path, content, f"--value-column={taken}")
    if "ani" not in header:
        assert list(read(tmp_path, content, f"--value-column={7 - taken}")[0]) == values[7 - taken]


def test_a_choice_between_two_similarities_is_warned_of(tmp_path):
    content, options = "x,y,ani,aai\n" + TWO_VALUES, ["--similarity=1", "--value-column=aai"]
    assert "field 4 (aai)" in messages(tmp_path, content, "--similarity=1")
    assert not messages(tmp_path, content, *options)
    assert read(tmp_path, content, *options)[0] == pytest.approx([0.6, 0.5, 0.4])


@pytest.mark.parametrize(
    "content",
    [
        *(f"x,y,distance,{other}\n" + TWO_VALUES for other in ["weight", "p", "se", "similarity"]),
        "x,y,fst,loci\n" + TRIO.format(".1,9", ".2,8", ".3,7"),
        "x,y,fst,note\n" + TRIO.format(".1,old", ".2,new", ".3,"),
        ",x,y,distance\n0,a,b,3\n1,a,c,4\n2,b,c,5\n",
    ],
)
def test_other_columns_raise_no_doubt(tmp_path, content):
    assert not messages(tmp_path, content)


def test_blast_with_headings_raises_no_doubt(tmp_path):
    header = "qseqid sseqid pident length mismatch gapopen qstart qend sstart send evalue bitscore"
    content = header.replace(" ", "\t") + "\n" + HITS
    assert "--value-column" not in messages(tmp_path, content, "--similarity=100")
    assert list(read(tmp_path, content, "--similarity=100")[0]) == [10, 20, 30]


def test_the_first_of_several_hits_counts(tmp_path):
    assert list(read(tmp_path, HITS, "--similarity=100")[0]) == [10, 20, 30]
    assert "first hit" in messages(tmp_path, HITS, "--similarity=100")
    scores = read(tmp_path, HITS, "--similarity=200", "--value-column=bitscore")[0]
    assert list(scores) == [0, 50, 101]
    both = HITS + HIT.format("b", "a", 88, 190)
    assert "--symmetrize" in refused(tmp_path, both, "--similarity=100")
    assert list(read(tmp_path, both, "--similarity=100", "--symmetrize")[0]) == [11, 20, 30]


def test_blast_comments_say_where_the_fields_are(tmp_path):
    query = "# BLASTN 2.15.0+\n# Query: {}\n# Database: all\n"
    fields = "# Fields: evalue, query id, subject id, % identity\n# 2 hits found\n"
    content = query.format("z") + "# 0 hits found\n"
    content += query.format("a") + fields + "0.0\ta\tb\t90\n0.0\ta\tc\t80\n"
    content += query.format("b") + fields + "0.0\tb\tc\t70\n# BLAST processed 3 queries\n"
    delta, labels = read(tmp_path, content, "--similarity=100")
    assert (list(delta), labels) == ([10, 20, 30], ["a", "b", "c"])


def test_similarity_chooses_the_column_of_similarities(tmp_path):
    content = "genome1,genome2,dist,similarity\n" + TRIO.format(".25,.75", ".5,.5", ".75,.25")
    assert list(read(tmp_path, content, "--similarity=1")[0]) == [0.25, 0.5, 0.75]


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("a,b,distance\n1.1,1.10,3\n1.1,2.0,4\n1.10,2.0,5\n", ["1.1", "1.10", "2.0"]),
        ("a,b,distance\n3.0,2.0,5\n3.0,1.0,4\n2.0,1.0,3\n", ["1.0", "2.0", "3.0"]),
        ("a,b,distance\n5,6.0,3\n5,7.0,4\n6,7.0,5\n", ["5", "6", "7"]),
        ("5.0e+00 6.0e+00 3\n5.0e+00 7.0e+00 4\n6.0e+00 7.0e+00 5\n", ["5", "6", "7"]),
        ("source,distance,target\na,3,b\na,4,c\nb,5,c\n", ["a", "b", "c"]),
        ("similarity,dist,genome1,genome2\n0,3,a,b\n0,4,a,c\n0,5,b,c\n", ["a", "b", "c"]),
        ("from,to,0\n" + TRIO.format(3, 4, 5), ["a", "b", "c"]),
    ],
)
def test_names_keep_their_spelling(tmp_path, content, labels):
    found = read(tmp_path, content)
    assert (list(found[0]), found[1]) == ([3, 4, 5], labels)


@pytest.mark.parametrize(
    ("ids", "labels"),
    [
        ("A x\nA y\nB z\n", ["x", "y", "z"]),
        ("A\t1\nA\t2\nB\t1\n", ["A_1", "A_2", "B_1"]),
        ("#IID\tSID\nm\tliver\nn\tliver\no\ttumour\n", ["m", "n", "o"]),
        ("#FID\tIID\tSID\n0\tm\tliver\n0\tm\ttumour\n0\tn\t1\n", ["m_liver", "m_tumour", "n_1"]),
    ],
)
def test_an_id_file_names_samples_as_plink_does(tmp_path, ids, labels):
    (tmp_path / "input.id").write_text(ids)
    delta, found = read(tmp_path, "0 3 4\n3 0 5\n4 5 0\n")
    np.testing.assert_array_equal(delta, [3, 4, 5])
    assert found == labels


def test_the_end_of_a_faulty_list_is_no_matrix(tmp_path):
    names = ["ash", "bay", "elm", "fen", "fir", "gum"]
    lines = [f"{a} {b} 0.{k + 11}" for k, (a, b) in enumerate(combinations(names, 2))]
    lines[-2] = "fen gum"
    assert "line 14" in refused(tmp_path, "\n".join(lines))


def ten_pairs(fields):
    pairs = enumerate(combinations("abcde", 2))
    return "".join(f"{a}\t{b}\t{fields(k)}\n" for k, (a, b) in pairs)


@pytest.mark.parametrize(
    ("fields", "column"),
    [
        (lambda k: 80.5 + k, 3),
        (lambda k: f"{30.5 + k}\t300\t1e-50", 3),
        (lambda k: f"{300 + k}\t{30.5 + k}", 4),
    ],
)
def test_identities_among_fields_of_choice_are_warned_of(tmp_path, fields, column):
    cure = f"--value-column {column} --similarity 100"
    assert cure in messages(tmp_path, ten_pairs(fields))
    assert not messages(tmp_path, ten_pairs(fields), *cure.split())


@pytest.mark.parametrize("least", [0.5, 30.5, 95.5])
def test_distances_are_not_taken_for_identities(tmp_path, least):
    assert not messages(tmp_path, ten_pairs(lambda k: least + k))


def test_mmseqs_writes_identities_as_fractions(tmp_path):
    hits = "".join(HIT.format(*hit, 99) for hit in [(*"ab", 0.75), (*"ac", 0.5), (*"bc", 0.25)])
    assert "--similarity 1 " in refused(tmp_path, hits)
    assert list(read(tmp_path, hits, "--similarity=1")[0]) == [0.25, 0.5, 0.75]


@pytest.mark.parametrize("heading", ["pearson", "ANIb", "dDDH", "max_containment", "tmscore"])
def test_more_headings_of_similarities(tmp_path, heading):
    assert "--similarity" in refused(tmp_path, f"x,y,{heading}\n" + TRIO.format(0.3, 0.4, 0.5))


@pytest.mark.parametrize("heading", ["se", "Lower"])
def test_an_error_bar_is_not_the_value(tmp_path, heading):
    content = f"pop1,pop2,{heading},fst\n" + TRIO.format(".1,.3", ".1,.4", ".2,.5")
    assert "--value-column" in refused(tmp_path, content)
