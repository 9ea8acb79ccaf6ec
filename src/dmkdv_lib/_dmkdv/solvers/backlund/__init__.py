"""The default solver: exact steps by Bäcklund maps."""
