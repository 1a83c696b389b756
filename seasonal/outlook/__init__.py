"""What is issued: masks, exceedance and the consensus."""
