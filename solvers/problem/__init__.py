"""Problems as they were stated, and their normal form."""
