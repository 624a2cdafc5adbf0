"""Which experiments identify these interactions?"""
