"""EDI messages and China's flat files to rows by field."""
