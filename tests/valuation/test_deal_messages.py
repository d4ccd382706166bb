import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from valuation.engine.deal_messages import DealMessage, first_texts, message_texts

DEALS = 5
SAID = st.lists(st.sampled_from([None, "late", "dear"]), min_size=DEALS, max_size=DEALS)


def message(said):
    where, words = np.array([text is not None for text in said]), np.array(said, dtype=object)
    return DealMessage(where, words[where][0] if len(set(words[where])) == 1 else words.take)


@given(st.lists(SAID, max_size=4), st.lists(st.integers(0, DEALS - 1), max_size=DEALS))
def test_each_deal_gets_its_first_message_or_each_distinct_one_in_order(saids, chosen):
    messages = [message(said).among(np.array(chosen, dtype=int)) for said in saids]
    own = [list(dict.fromkeys(said[deal] for said in saids if said[deal])) for deal in chosen]
    assert message_texts(messages, len(chosen)).tolist() == ["; ".join(each) for each in own]
    assert first_texts(messages, len(chosen)).tolist() == ["".join(each[:1]) for each in own]
