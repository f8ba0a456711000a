"""Problems and the algorithms that solve them."""
