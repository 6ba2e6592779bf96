"""Each student draws one sample, and sees whether their own interval missed."""
