"""From numbers to drawings, and from a drawing to bytes, words and CSV."""
