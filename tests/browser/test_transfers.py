def test_the_recommended_buttons_find_the_delay_of_the_sales_example(visitor):
    visitor.open("?example=sales_lead")
    visitor.sees("Sales and a leading indicator")
    seen = []
    while "What comes next?" not in (text := visitor.page.inner_text("body")):
        assert len(seen) < 12
        seen.append(text)
        visitor.press("recommended")
    assert any("lead moves first, by 3 steps, and its effect dies away" in text for text in seen)
    assert any("lead lag 3" in text and "lead delta1" in text for text in seen)
    visitor.sees("lead is forecast by its own")
    visitor.sees("Up to step 3, its effect rests on values already observed")
